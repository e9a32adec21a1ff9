package dev.metropolis.internal.predict;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.SplittableRandom;
import java.util.UUID;
import java.util.random.RandomGenerator;

/** Random numbers that depend on names alone, so that predictions repeat wherever they run. */
final class Streams {
  private Streams() {}

  static RandomGenerator of(String... names) {
    return new SplittableRandom(seed(names));
  }

  static long seed(String... names) {
    UUID digest = UUID.nameUUIDFromBytes(String.join("\0", names).getBytes(UTF_8));
    return digest.getMostSignificantBits() ^ digest.getLeastSignificantBits();
  }
}
