package dev.metropolis.internal;

import java.util.Objects;

/** The product's version. */
public final class Version {
  /** From the jar's manifest, which classes that are not yet packaged do not have. */
  public static final String CURRENT =
      Objects.requireNonNullElse(
          Version.class.getPackage().getImplementationVersion(), "unpackaged");

  private Version() {}
}
