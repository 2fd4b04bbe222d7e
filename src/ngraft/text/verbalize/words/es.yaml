numbers: {point: coma, range: a, phone_groups: true, scale_link: de}
feminine: [duration-hour, mass-tonne, GBP]
ordinals:
  suffixes: {º: o, ª: a, .º: o, .ª: a, .°: o, er: er, .er: er, .ᵉʳ: er, ro: o, ra: a, do: o, da: a, to: o,
    ta: a, mo: o, ma: a, vo: o, va: a, "no": o, na: a, ero: o, era: a}
dates:
  day_first: ["{day} de {month} de {year}", "{day} de {month} del {year}"]
  without_year: ["{day} de {month}"]
times:
  whole: ["{hour}", "{hours}", "{hour} en punto"]
  other: ["{hour} {minute}", "{hour} y {minute}"]
  suffixes: [h, horas]
fractions:
  names: {2: [medio, medios], 3: [tercio, tercios]}
  ordinal: ["{}", "{}s"]
  ordinal_endings: [o]
  mixed: "{whole} y {fraction}"
  half: "{whole} y medio"
currencies:
  USD: [[dólar, dólares], [centavo, centavos]]
  EUR: [[euro, euros], [céntimo, céntimos]]
scales: {mill.: 6}
money_scales: {k: 3, M: 6}
roman:
  rulers: [Alfonso, Benedicto, Carlos, Enrique, Felipe, Fernando, Juan, Luis, Pablo, Pedro, Pío]
  ruler: "{ordinal}"
  ruler_ending: o
  ordinal_up_to: 10
  counted: [acto, artículo, capítulo, fase, parte, siglo, siglos, tipo, título, tomo]
abbreviations:
  Sr.: señor
  Sra.: señora
  Srta.: señorita
  Sres.: señores
  Dr.: doctor
  Dra.: doctora
  Dña.: doña
  Ud.: usted
  Uds.: ustedes
  Avda.: avenida
  EE. UU.: estados unidos
  p. ej.: por ejemplo
  ej.: ejemplo
  a. C.: antes de cristo
  d. C.: después de cristo
  aprox.: aproximadamente
  etc.: etcétera
  tel.: teléfono
may_end_sentence: [etc., EE. UU., a. C., d. C.]
before_number: {n.º: número, nº: número, n°: número, núm.: número, pág.: página, art.: artículo,
  cap.: capítulo, "~": unos, <: menos de, ">": más de}
symbols: {"&": "y", +: más, "=": igual a, ×: por, "@": arroba, "%": por ciento}
addresses: {.: punto, /: barra, "@": arroba, "-": guion, _: guion bajo, www: uve doble uve doble uve doble}
equivalents: [[ok, okay, o k]]
