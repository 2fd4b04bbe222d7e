numbers: {point: запятая, phone_groups: true}
feminine: [duration-minute, duration-second, duration-millisecond, mass-tonne, тысяча, копейка]
ordinals:
  # The form that ends in these letters is said. A cardinal is tried if no ordinal does.
  suffixes: {-й: й, -ый: й, -ий: й, -ой: ой, -я: я, -ая: я, -е: е, -ое: ое, -ые: ые, -го: го, -ого: го,
    -му: му, -ому: му, -м: ом, -ом: ом, -ым: ым, -ю: ю, -ую: ю, -х: х, -ых: х, -ти: ти, -ми: ми}
  shortened: {одна тысяча: тысяча}
  cardinal_below: {-х: 5}
years:
  ordinal_before: {году: ом, года: го, год: й, годом: ым, годах: ом}
  nouns: {г.: [года, году]}
  locative_after: [в, во, о]
dates:
  day_first: ["{ordinal} {month} {year}"]
  day_ending: го
  year: "{ordinal} года"
  year_suffixes: [года, г.]
times:
  whole: ["{hour} ноль ноль", "{hours}"]
  early: ["{hour} ноль {minute}"]
  other: ["{hour} {minute}", "{hours} {minutes}"]
fractions:
  ordinal: ["{}"]
  ordinal_endings: [я, х]
  feminine: true
  mixed: "{whole} и {fraction}"
  half: "{whole} с половиной"
currency_signs: {руб.: RUB, руб: RUB, р.: RUB, долл.: USD}
currencies:
  RUB: [[рубль, рубля, рублей], [копейка, копейки, копеек]]
  USD: [[доллар, доллара, долларов], [цент, цента, центов]]
  EUR: [[евро], [цент, цента, центов]]
scales: {тыс.: 3, тыс: 3, млн: 6, млн.: 6, млрд: 9, млрд.: 9, трлн: 12}
units:
  кг: [килограмм, килограмма, килограммов]
  т: mass-tonne
not_units: [с, В, г.]
roman:
  rulers: [Александр, Василий, Генрих, Иван, Карл, Людовик, Николай, Павел, Пётр, Петр]
  ruler: "{ordinal}"
  counted: [глава, раздел, том, часть]
  ordinal_before: {век: й, века: го, веке: ом, веку: му, веком: ым, веков: го}
abbreviations:
  т. е.: то есть
  т. д.: так далее
  т. п.: тому подобное
  т. к.: так как
  т. ч.: том числе
  н. э.: нашей эры
  др.: другие
  напр.: например
  ул.: улица
  проф.: профессор
  тел.: телефон
may_end_sentence: [т. д., т. п., др., н. э.]
before_number: {№: номер, стр.: страница, рис.: рисунок, кв.: квартира, д.: дом, §: параграф, "~": около,
  <: менее, ">": более}
symbols: {"&": и, +: плюс, "=": равно, "@": собака, "%": процент}
addresses: {.: точка, /: слэш, "@": собака, "-": дефис, _: подчёркивание}
equivalents: [[ок, окей], [ноль, нуль]]
