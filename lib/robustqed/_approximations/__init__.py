"""The Gaussian random walk and the approximations built on it."""
