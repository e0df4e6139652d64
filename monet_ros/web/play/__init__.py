"""`monet play`: a live 3D page on which to drive a legged robot, break it and watch it recover."""
