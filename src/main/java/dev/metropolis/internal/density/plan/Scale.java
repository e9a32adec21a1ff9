package dev.metropolis.internal.density.plan;

/** The coordinates in which a sampler moves. */
public enum Scale {
  /** The parameters as declared. Outside their bounds the density is zero. */
  DECLARED,
  /** Bounded parameters are stretched over the whole line, by log or logit. */
  UNCONSTRAINED,
  /** As unconstrained, and a parameter whose prior's scale is unknown is measured in that scale. */
  NON_CENTRED,
  /** As unconstrained, and an indexed parameter that is always scaled is measured after scaling. */
  CENTRED
}
