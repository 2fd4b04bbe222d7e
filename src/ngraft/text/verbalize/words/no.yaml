ordinals: {dot: true}
