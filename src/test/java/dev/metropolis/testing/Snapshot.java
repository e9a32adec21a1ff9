package dev.metropolis.testing;

import dev.metropolis.Posterior;
import java.util.List;
import java.util.stream.Stream;

/** A result's three tables as text, in which doubles that differ in any bit differ. */
public record Snapshot(List<String> summary, List<String> samples, List<String> fits) {
  /** Closes the posterior. */
  public static Snapshot of(Posterior posterior) {
    return of(posterior, "true");
  }

  /** The rows that meet a condition. Closes the posterior. */
  public static Snapshot of(Posterior posterior, String condition) {
    try (posterior) {
      List<List<String>> tables =
          Stream.of(posterior.summary(), posterior.samples(), posterior.fits())
              .map(table -> Sales.sorted(table.where(condition)))
              .toList();
      return new Snapshot(tables.get(0), tables.get(1), tables.get(2));
    }
  }
}
