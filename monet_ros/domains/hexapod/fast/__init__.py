"""A hexapod simulator that follows Bullet's method, with one robot in each SIMD lane."""
