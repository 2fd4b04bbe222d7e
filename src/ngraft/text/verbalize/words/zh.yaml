numbers: {point: 点, minus: 负}
years: {digits_before: [年]}
dates: {day_first: ["{year_digits}年{month}{day}日"]}
times: {whole: ["{hour}点"], other: ["{hour}点{minute}分"]}
units: {"%": ["百分之{}"]}
currency_signs: {¥: CNY}
currencies: {CNY: [[元], []]}
symbols: {"&": 和}
