numbers: {point: virgule, range: à, phone_groups: true, scale_link: de}
feminine: [duration-hour, duration-minute, duration-second, duration-millisecond, mass-tonne, GBP]
ordinals:
  suffixes: {er: er, ers: ers, re: re, res: res, ère: re, ème: "", èmes: s, eme: "", è: "", e: "", es: s,
    ᵉʳ: er, ᵉ: ""}
  irregular: {2nd: second, 2nde: seconde, 2de: seconde}
dates:
  day_first: ["{day} {month} {year}"]
  first_is_ordinal: true
times:
  whole: ["{hours}"]
  other: ["{hours} {minute}"]
  separators: [h]
fractions:
  names: {2: [demi, demis], 3: [tiers], 4: [quart, quarts]}
  ordinal: ["{}", "{}s"]
  mixed: "{whole} et {fraction}"
  half: "{whole} et demi"
currencies:
  USD: [[dollar, dollars], [cent, cents]]
  EUR: [[euro, euros], [centime, centimes]]
  GBP: [[livre, livres], [penny, pence]]
scales: {Md: 9, Mds: 9}
money_scales: {k: 3, M: 6}
roman:
  rulers: [Benoît, Charles, Édouard, Élisabeth, François, Henri, Jean, Léon, Louis, Napoléon, Paul,
    Philippe, Pie]
  ruler: "{cardinal}"
  counted: [acte, article, chapitre, classe, livre, partie, phase, titre, tome, type]
abbreviations:
  M.: monsieur
  MM.: messieurs
  Mme: madame
  Mmes: mesdames
  Mlle: mademoiselle
  Dr: docteur
  Dr.: docteur
  Pr: professeur
  St: saint
  Ste: sainte
  etc.: et cetera
  p. ex.: par exemple
  c.-à-d.: c'est à dire
  av. J.-C.: avant jésus christ
  env.: environ
  cf.: confer
  ex.: exemple
  tél.: téléphone
may_end_sentence: [etc., av. J.-C.]
before_number: {n°: numéro, nº: numéro, №: numéro, p.: page, art.: article, chap.: chapitre, fig.: figure,
  §: paragraphe, "~": environ, <: moins de, ">": plus de}
symbols: {"&": et, +: plus, "=": égale, ×: fois, "@": arobase, "%": pour cent}
addresses: {.: point, /: slash, "@": arobase, "-": tiret, _: tiret bas, www: w w w}
equivalents: [[ok, okay, o k], [pour cent, pourcent]]
