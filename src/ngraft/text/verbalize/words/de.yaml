numbers: {point: komma, range: bis}
years:
  in_pairs: true
  after: [jahr, jahre, jahres, seit, anno, ab, bis, ende, anfang, mitte]
  counted: '[A-ZÄÖÜ][a-zäöüß]+'
feminine: [duration-hour, duration-minute, duration-second, duration-millisecond, energy-kilowatt-hour,
  mass-tonne, million, milliarde, billion]
ordinals:
  dot: true
  dot_after: [am, im, vom, zum, beim, zur, dem, den, des, der, die, das]
  endings:
    - {after: [am, im, vom, zum, beim, zur, dem, den, des, ab, bis, seit], ending: ten}
dates:
  day_first: ["{ordinal} {month} {year}", "{ordinal} {month_ordinal} {year}"]
  day_ending: ter
  day_inflects: true
times:
  whole: ["{hour} uhr"]
  other: ["{hour} uhr {minute}", "{hour} {minute}"]
  suffixes: [Uhr]
fractions:
  names: {2: [halb, halbe]}
  ordinal: ["{}l"]
  mixed: "{whole} {fraction}"
  half: "{whole} einhalb"
currencies:
  USD: [[dollar], [cent]]
  EUR: [[euro], [cent]]
  GBP: [[pfund], [pence]]
  CHF: [[franken], [rappen]]
scales: {Tsd.: 3, Mio.: 6, Mio: 6, Mill.: 6, Mrd.: 9, Mrd: 9}
units: {t: mass-tonne, Std.: duration-hour, qm: area-square-meter}
roman:
  rulers: [Benedikt, Elisabeth, Friedrich, Georg, Heinrich, Johannes, Joseph, Karl, Leopold, Ludwig,
    Maximilian, Otto, Paul, Peter, Pius, Wilhelm]
  ruler: "der {ordinal}"
  counted: [abschnitt, akt, band, kapitel, klasse, phase, stufe, teil, typ]
abbreviations:
  z. B.: zum beispiel
  d. h.: das heißt
  u. a.: unter anderem
  u. U.: unter umständen
  z. T.: zum teil
  i. d. R.: in der regel
  v. a.: vor allem
  v. Chr.: vor christus
  n. Chr.: nach christus
  bzw.: beziehungsweise
  bzgl.: bezüglich
  ca.: circa
  evtl.: eventuell
  ggf.: gegebenenfalls
  inkl.: inklusive
  zzgl.: zuzüglich
  sog.: sogenannte
  vgl.: vergleiche
  usw.: und so weiter
  etc.: et cetera
  Dr.: doktor
  Prof.: professor
  Hr.: herr
  St.: sankt
  Str.: straße
  Tel.: telefon
may_end_sentence: [usw., etc.]
before_number: {Nr.: nummer, Abb.: abbildung, Abs.: absatz, Art.: artikel, Bd.: band, Kap.: kapitel,
  S.: seite, §: paragraf, "~": etwa, <: unter, ">": über, ±: plus minus}
symbols: {"&": und, +: plus, "=": gleich, ×: mal, "@": at, "%": prozent}
addresses: {.: punkt, /: slash, "@": at, "-": minus, _: unterstrich, www: w w w}
equivalents: [[ok, okay, o k], [circa, zirka]]
