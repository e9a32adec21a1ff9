package dev.metropolis.internal.model.distribution;

import dev.metropolis.internal.model.graph.Node;
import dev.metropolis.internal.model.graph.Op;

/** The values that an outcome or an argument may take. */
public enum Domain {
  REAL("a finite number"),
  POSITIVE("a number above 0"),
  NON_NEGATIVE("a number of at least 0"),
  OPEN_UNIT("a number strictly between 0 and 1"),
  PROBABILITY("a number from 0 to 1"),
  COUNT("a whole number of at least 0"),
  BINARY("0 or 1");

  private final String description;

  Domain(String description) {
    this.description = description;
  }

  public String description() {
    return description;
  }

  public boolean isDiscrete() {
    return this == COUNT || this == BINARY;
  }

  /** Whether a number lies between this domain's ends. */
  boolean spans(double x) {
    return switch (this) {
      case REAL -> true;
      case POSITIVE -> x > 0;
      case NON_NEGATIVE, COUNT -> x >= 0;
      case OPEN_UNIT -> x > 0 && x < 1;
      case PROBABILITY, BINARY -> x >= 0 && x <= 1;
    };
  }

  /** The condition that {@code x} is in this domain. */
  public Node contains(Node x) {
    Node zero = x.constant(0);
    Node one = x.constant(1);
    // An infinity that comes of parameters spoils the density by itself, so only data is tested.
    Node finite =
        x.usesParameters() ? one : x.apply(Op.ABS).below(x.constant(Double.POSITIVE_INFINITY));
    return switch (this) {
      case REAL -> finite;
      case POSITIVE -> zero.below(x).and(finite);
      case NON_NEGATIVE -> zero.atMost(x).and(finite);
      case OPEN_UNIT -> zero.below(x).and(x.below(one));
      case PROBABILITY -> zero.atMost(x).and(x.atMost(one));
      case COUNT -> zero.atMost(x).and(x.apply(Op.IS_INTEGER));
      case BINARY -> x.apply(Op.EQUAL, zero).apply(Op.OR, x.apply(Op.EQUAL, one));
    };
  }
}
