numbers: {source: rbnf, point: celá, minus: minus, range: až, phone_groups: true}
feminine: [duration-hour, duration-minute, duration-second, duration-millisecond, mass-tonne, CZK, GBP,
  miliarda]
neuter: [concentr-percent, EUR]
ordinals:
  dot: true
  words: {0: nultý, 1: první, 2: druhý, 3: třetí, 4: čtvrtý, 5: pátý, 6: šestý, 7: sedmý, 8: osmý,
    9: devátý, 10: desátý, 11: jedenáctý, 12: dvanáctý, 13: třináctý, 14: čtrnáctý, 15: patnáctý,
    16: šestnáctý, 17: sedmnáctý, 18: osmnáctý, 19: devatenáctý, 20: dvacátý, 30: třicátý,
    40: čtyřicátý, 50: padesátý, 60: šedesátý, 70: sedmdesátý, 80: osmdesátý, 90: devadesátý,
    100: stý, 200: dvoustý, 300: třístý, 400: čtyřstý, 500: pětistý}
  inflections: {ho: {ý: ého, í: ího}, m: {ý: ém, í: ím}, á: {ý: á}, é: {ý: é}}
  endings: # the first rule that fits the word after which, and before which, the ordinal stands
    - {after: [v, ve, o, po, při], before: "[eě]$", ending: é}
    - {after: [v, ve, o, po, při], ending: m}
    - {before: "^století$", ending: ho}
    - {before: "[ae]$", ending: á}
    - {before: "[oí]$", ending: é}
dates:
  day_first: ["{ordinal} {month} {year}", "{ordinal} {month_ordinal} {year}"]
  day_ending: ho
times:
  whole: ["{hours}", "{hour} nula nula"]
  early: ["{hour} nula {minute}"]
  other: ["{hour} {minute}", "{hours} {minutes}"]
  suffixes: [hodin, hod., h]
fractions:
  names: {2: [polovina, poloviny, polovin], 3: [třetina, třetiny, třetin], 4: [čtvrtina, čtvrtiny, čtvrtin],
    5: [pětina, pětiny, pětin], 6: [šestina, šestiny, šestin], 7: [sedmina, sedminy, sedmin],
    8: [osmina, osminy, osmin], 9: [devítina, devítiny, devítin], 10: [desetina, desetiny, desetin],
    100: [setina, setiny, setin]}
  feminine: true
  mixed: "{whole} a {fraction}"
  half: "{whole} a půl"
currencies:
  USD: [[dolar, dolary, dolarů], [cent, centy, centů]]
  EUR: [[euro, eura, eur], [cent, centy, centů]]
  GBP: [[libra, libry, liber], [pence, pence, pencí]]
  CZK: [[koruna, koruny, korun], [haléř, haléře, haléřů]]
scales: {tis.: 3, mil.: 6, mld.: 9}
units: {hod.: duration-hour, t: mass-tonne}
not_units: [s, V]
roman:
  rulers: [Ferdinand, Jan, Jindřich, Josef, Karel, Ludvík, Otakar, Pavel, Rudolf, Václav]
  ruler: "{ordinal}"
  counted: [část, díl, fáze, kapitola, typ]
abbreviations:
  např.: například
  tzv.: takzvaný
  tj.: to jest
  tzn.: to znamená
  resp.: respektive
  popř.: popřípadě
  příp.: případně
  mj.: mimo jiné
  atd.: a tak dále
  apod.: a podobně
  aj.: a jiné
  cca: cirka
  viz.: viz
  sv.: svatý
  Ing.: inženýr
  Mgr.: magistr
  MUDr.: doktor
  Dr.: doktor
  prof.: profesor
  doc.: docent
  př. n. l.: před naším letopočtem
may_end_sentence: [atd., apod., aj., př. n. l.]
before_number: {č.: číslo, str.: strana, obr.: obrázek, kap.: kapitola, odst.: odstavec, §: paragraf,
  "~": asi, <: méně než, ">": více než}
symbols: {"&": a, +: plus, "=": rovná se, ×: krát, "@": zavináč, "%": procent}
addresses: {.: tečka, /: lomeno, "@": zavináč, "-": pomlčka, _: podtržítko, www: vé vé vé}
equivalents: [[ok, okej], [sedm, sedum], [osm, osum]]
