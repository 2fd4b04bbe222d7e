numbers: {source: rbnf, point: virgül, minus: eksi, percent_first: true}
ordinals: {dot: true}
units: {"%": ["yüzde {}"]}
