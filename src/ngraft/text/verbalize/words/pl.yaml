numbers: {point: przecinek}
ordinals: {dot: true}
abbreviations: {np.: na przykład, tzw.: tak zwany, tj.: to jest, tzn.: to znaczy, m.in.: między innymi,
  dr.: doktor, prof.: profesor, ul.: ulica, św.: święty}
symbols: {"&": i}
