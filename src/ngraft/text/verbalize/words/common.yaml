# What all languages write alike. A language's own file adds to this; docs/languages.md has the keys.
currency_signs: {$: USD, US$: USD, €: EUR, £: GBP, ₹: INR, ¥: JPY, ₽: RUB, ₩: KRW, Kč: CZK, zł: PLN,
  USD: USD, EUR: EUR, GBP: GBP, CHF: CHF, CZK: CZK}
# Symbol: Unicode CLDR's unit, which gives each language's name for it and its own symbols.
units:
  "%": concentr-percent
  ‰: concentr-permille
  °: angle-degree
  °C: temperature-celsius
  ℃: temperature-celsius
  °F: temperature-fahrenheit
  km: length-kilometer
  m: length-meter
  cm: length-centimeter
  mm: length-millimeter
  µm: length-micrometer
  nm: length-nanometer
  km²: area-square-kilometer
  m²: area-square-meter
  m2: area-square-meter
  cm²: area-square-centimeter
  m³: volume-cubic-meter
  cm³: volume-cubic-centimeter
  l: volume-liter
  L: volume-liter
  dl: volume-deciliter
  dL: volume-deciliter
  cl: volume-centiliter
  ml: volume-milliliter
  mL: volume-milliliter
  kg: mass-kilogram
  KG: mass-kilogram
  g: mass-gram
  mg: mass-milligram
  µg: mass-microgram
  μg: mass-microgram
  mcg: mass-microgram
  h: duration-hour
  min: duration-minute
  s: duration-second
  ms: duration-millisecond
  µs: duration-microsecond
  ns: duration-nanosecond
  km/h: speed-kilometer-per-hour
  m/s: speed-meter-per-second
  mmol/l: concentr-millimole-per-liter
  mmol/L: concentr-millimole-per-liter
  mmHg: pressure-millimeter-ofhg
  hPa: pressure-hectopascal
  kPa: pressure-kilopascal
  Hz: frequency-hertz
  kHz: frequency-kilohertz
  MHz: frequency-megahertz
  GHz: frequency-gigahertz
  V: electric-volt
  mA: electric-milliampere
  Ω: electric-ohm
  W: power-watt
  kW: power-kilowatt
  MW: power-megawatt
  GW: power-gigawatt
  kWh: energy-kilowatt-hour
  kJ: energy-kilojoule
  kcal: energy-kilocalorie
  kB: digital-kilobyte
  KB: digital-kilobyte
  MB: digital-megabyte
  GB: digital-gigabyte
  TB: digital-terabyte
  Mbit: digital-megabit
  Gbit: digital-gigabit
  px: graphics-pixel
roman:
  not_alone: [IV, VI, XI, XX, XXX]
