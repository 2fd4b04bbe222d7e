numbers: {point: 点}
units: {"%": [パーセント]}
