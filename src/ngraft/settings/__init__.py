"""The settings of a run, as frozen records. Each setting is declared here once."""
