numbers: {point: кома}
