"""Records and a population in; equivalence classes, risk figures and a plan out."""
