numbers: {point: celá}
ordinals: {dot: true}
