years: {in_pairs: true}
ordinals: {suffixes: {ste: "", de: "", e: ""}}
