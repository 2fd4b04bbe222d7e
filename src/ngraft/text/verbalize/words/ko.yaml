numbers: {point: 점}
