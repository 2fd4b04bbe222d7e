numbers: {point: दशमलव, minus: ऋण}
ordinals:
  suffixes: {वाँ: "", वां: "", वीं: "", वें: ""}
  stem_ends_at: व
units: {"%": [प्रतिशत]}
currencies:
  USD: [[डॉलर], [सेंट]]
  INR: [[रुपया, रुपये], [पैसा, पैसे]]
abbreviations: {डॉ.: डॉक्टर, प्रो.: प्रोफेसर}
symbols: {"&": और}
