package dev.metropolis.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** A simulated table of sales, for tests of the ways in and out. */
public final class Sales {
  private Sales() {}

  /**
   * Writes a CSV of store (Köln 0, Köln 1, ...), colour, price, and units = 10 - 2 price + noise.
   */
  public static Path write(Path file, int stores, int rowsEach, long seed) {
    Random random = new Random(seed);
    StringBuilder text = new StringBuilder("store,colour,price,units\n");
    for (int row = 0; row < rowsEach; row++) {
      for (int store = 0; store < stores; store++) {
        double price = 1 + 2 * random.nextDouble();
        // Only the first store has the level that sorts first.
        String colour = store == 0 && row % 3 == 0 ? "blue" : row % 2 == 0 ? "green" : "red";
        text.append(
            String.format(
                Locale.ROOT,
                "Köln %d,%s,%.4f,%.4f\n",
                store,
                colour,
                price,
                10 - 2 * price + 0.3 * random.nextGaussian()));
      }
    }
    try {
      return Files.writeString(file, text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The file as Spark's own reader gives it. */
  public static Dataset<Row> read(Path file) {
    return TestSpark.session()
        .read()
        .schema("store STRING, colour STRING, price DOUBLE, units DOUBLE")
        .option("header", true)
        .csv(file.toString());
  }

  /** Every row as text, in order. Doubles that differ in any bit differ as text. */
  public static List<String> sorted(Dataset<Row> table) {
    return table.collectAsList().stream().map(Row::toString).sorted().toList();
  }
}
