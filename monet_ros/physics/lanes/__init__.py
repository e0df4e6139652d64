"""Our own simulator of any legged body: one robot in each SIMD lane, and no constraint solver."""
