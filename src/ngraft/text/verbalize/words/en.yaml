numbers: {source: rbnf, point: point, minus: minus, range: to, versions: true, decades: true,
  zero: [oh, o], hundred_and: and, indefinite: a, other_points: [dot], double: double}
years:
  in_pairs: true
  after: [in, since, until, during, year, before, after]
  counted: '(?!(?:was|is|has|as|its|his|this|does)\b)(?:[a-z]+s|people|men|women|children|feet)\b'
ordinals:
  suffixes: {st: "", nd: "", rd: "", th: "", ST: "", ND: "", RD: "", TH: ""}
dates:
  day_first: ["the {ordinal} of {month} {year}", "{ordinal} {month} {year}", "{ordinal} of {month} {year}"]
  month_first: ["{month} {ordinal} {year}", "{month} the {ordinal} {year}", "{month} {day} {year}"]
  other_names: {Sept: 9}
  also_words: [may, march, mar]
times:
  whole: ["{hour} o'clock", "{hour}", "{hour} hundred"]
  early: ["{hour} oh {minute}", "{hour} o {minute}"]
  other: ["{hour} {minute}"]
  seconds: "{hours} {minutes} and {seconds}"
  periods: {am: a m, a.m.: a m, a.m: a m, pm: p m, p.m.: p m, p.m: p m}
fractions:
  names: {2: [half, halves], 4: [quarter, quarters]}
  ordinal: ["{}", "{}s"]
  mixed: "{whole} and {fraction}"
  half: "{whole} and a half"
currencies: # singular and plural, then the same for the hundredth part
  USD: [[dollar, dollars], [cent, cents]]
  EUR: [[euro, euros], [cent, cents]]
  GBP: [[pound, pounds], [penny, pence]]
  INR: [[rupee, rupees], [paisa, paise]]
  JPY: [[yen], []]
  KRW: [[won], []]
scales: {bn: 9, mn: 6, mln: 6, tn: 12, k: 3}
money_scales: {K: 3, m: 6, M: 6, MM: 6, b: 9, B: 9, T: 12}
units:
  mi: length-mile
  ft: length-foot
  yd: length-yard
  sq ft: area-square-foot
  lb: mass-pound
  lbs: mass-pound
  oz: mass-ounce
  fl oz: volume-fluid-ounce
  tsp: volume-teaspoon
  tbsp: volume-tablespoon
  gal: volume-gallon
  mph: speed-mile-per-hour
  kph: speed-kilometer-per-hour
  psi: pressure-pound-force-per-square-inch
  hp: power-horsepower
  hr: duration-hour
  hrs: duration-hour
  mins: duration-minute
  sec: duration-second
  secs: duration-second
  yr: duration-year
  yrs: duration-year
  ¢: [cent, cents]
  Mbps: [megabit per second, megabits per second]
  mbps: [megabit per second, megabits per second]
  kbps: [kilobit per second, kilobits per second]
  Gbps: [gigabit per second, gigabits per second]
  dB: [decibel, decibels]
  rpm: [r p m]
  bpm: [beat per minute, beats per minute]
  IU: [international unit, international units]
not_units: [in]
roman:
  rulers: [Alexander, Alfonso, Benedict, Catherine, Charles, Clement, Constantine, David, Edward,
    Elizabeth, Ferdinand, Francis, Frederick, George, Gregory, Henry, Innocent, Ivan, James, John, Leo,
    Louis, Mary, Napoleon, Nicholas, Otto, Paul, Peter, Philip, Pius, Ramesses, Richard, Robert,
    Urban, Victor, Wilhelm, William]
  ruler: "the {ordinal}"
  counted: [act, annex, appendix, article, book, category, chapter, class, factor, figure, grade, level,
    part, phase, plate, psalm, scene, schedule, section, stage, table, tier, title, type, vol, volume,
    war]
  ordinal_before: {century: ""}
abbreviations:
  Mr.: mister
  Mrs.: missus
  Ms.: ms
  Messrs.: messrs
  Dr.: doctor
  Prof.: professor
  Rev.: reverend
  Gen.: general
  Capt.: captain
  Sgt.: sergeant
  Lt.: lieutenant
  Col.: colonel
  Gov.: governor
  Sen.: senator
  St.: [saint, street]
  Mt.: mount
  Jr.: junior
  Sr.: senior
  Inc.: incorporated
  Ltd.: limited
  Corp.: corporation
  Dept.: department
  Ave.: avenue
  Rd.: road
  Blvd.: boulevard
  vs.: versus
  e.g.: for example
  i.e.: that is
  cf.: compare
  viz.: namely
  approx.: approximately
  etc.: [et cetera, etcetera]
  w/o: without
may_end_sentence: [etc., Ave., Rd., Blvd., Corp.]
before_number: {No.: number, Nos.: numbers, "#": number, №: number, §: section, Fig.: figure, Vol.: volume,
  Ch.: chapter, p.: page, pp.: pages, ext.: extension, ca.: circa, "~": about, ≈: about, <: less than,
  ">": more than, ≤: at most, ≥: at least, ±: plus or minus}
symbols: {"&": and, +: plus, "=": equals, ×: times, ÷: divided by, "@": at, "#": sharp, "%": percent}
addresses: {.: dot, /: slash, "@": at, "-": dash, _: underscore, www: w w w}
equivalents:
  - [ok, okay, o k]
  - [all right, alright]
  - [percent, per cent]
  - [cannot, can not]
  - [email, e mail]
  - [a m, am]
  - [p m, pm]
spellings: # British patterns, each with its American form
  ? '(arb|ard|arm|behavi|cand|clam|col|demean|enam|endeav|fav|ferv|flav|glam|harb|hon|hum|lab|neighb|od|parl|ranc|rig|rum|savi|sav|splend|succ|tum|val|vap|vig)our'
  : '\1or'
  ? '(calib|cent|fib|goit|lit|lust|meag|met|mit|nit|och|sab|scept|sepulch|somb|spect|theat|tit)r(?:e\b|(?=es\b|ed\b|ing\b))(e(?=s))?'
  : '\1er'
  '(?<=\w{3})([iy])s(?=(?:e[sdr]?|ers|ing|ations?|ational|able)\b)': '\1z'
  '(anal|catal|dial|epil|monol|prol)ogu(?:e(?!d)|(?=ed|ing))': '\1og'
  ? '(bevel|cancel|channel|chisel|council|dishevel|enamel|gruel|marshal|pencil|ravel|revel|snorkel|trial|counsel|dial|duel|equal|fuel|funnel|initial|jewel|label|level|libel|marvel|model|panel|pedal|quarrel|rival|shovel|signal|spiral|swivel|total|travel|tunnel|wool)l(?=ed|ing|er|or|ous|en|ist|ation|y)'
  : '\1'
  '(enrol|fulfil|instal|instil|distil|enthral|appal|skil|wil)l(?=s?\b|ment|ful)(?<!\bwill)(?<!\bskill)': '\1'
  '(def|lic|off|pret)ence': '\1ense'
  '(?:(?<=\bh)|(?<=\ban)|(?<=leuk)|(?<=isch)|(?<=sept)|(?<=glyc)|(?<=tox)|(?<=septic))ae(?=m|sth)': e
  '(?:(?<=p)ae(?=d)|(?<=gyn)ae|(?<=\bf)ae(?=c)|(?<=\bc)ae(?=s|c)|(?<=arch)ae|(?<=medi)ae|(?<=pal)ae|\bae(?=sthet|tiol))': e
  '(?:\boe(?=d[eo]m|soph|stro)|(?<=\bf)oe(?=t)|(?<=rrh)oe|(?<=pn)oe|(?<=\bc)oe(?=li)|(?<=hom)oe(?=op))': e
  'manoeuvr(?:e\b|e(?=s)|(?=ed|ing|ab))': maneuver
  '\bgrey': gray
  'programme(?=s?\b)': program
  '(?<=gram)me(?=s?\b)': ''
  '\btyre(?=s?\b)': tire
  '\bcheque(?=s?\b|book)': check
  '\bkerb': curb
  '\bplough': plow
  '\bdraught': draft
  '\b(s?m)ould': '\1old'
  '\bmoust': must
  '\bsceptic': skeptic
  '\bpyjama': pajama
  '\bstorey\b': story
  '\bstoreys\b': stories
  '\bcos(?=y\b|ier|ily)': coz
  'sulph': sulf
  '(cent|fib)re(?=[a-z]{3})(?!ing)': '\1er'
  '\bdisc(?=s?\b)': disk
  '\baxe\b': ax
  'worshipp': worship
  'yoghurt': yogurt
  'omelette': omelet
  'chilli\b': chili
  'likeabl': likabl
  'tranquill': tranquil
  '\bmoult': molt
  'aluminium': aluminum
  'aeroplane': airplane
  'artefact': artifact
  '(jewel)lery|jewelery': jewelry
  '(judg|acknowledg|ag)e(?=ment|ing)': '\1'
  'practi[sz](?=e|ing)': practic
