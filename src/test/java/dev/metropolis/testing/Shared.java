package dev.metropolis.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;

/** Reference material that is kept beside the repository, because not all of it may be shipped. */
public final class Shared {
  private Shared() {}

  /** A file or folder in {@code ../shared}. The calling test is skipped where it is absent. */
  public static Path path(String relative) {
    Path path = Path.of("..", "shared", relative).toAbsolutePath().normalize();
    assumeTrue(Files.exists(path), () -> "the reference material " + path + " is absent");
    return path;
  }
}
