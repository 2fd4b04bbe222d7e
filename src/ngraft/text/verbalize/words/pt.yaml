ordinals: {suffixes: {º: o, ª: a, .º: o, .ª: a}}
