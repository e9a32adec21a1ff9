package dev.metropolis.internal.predict;

import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.util.LongAccumulator;

/** Scored rows, which are computed when they are read, and counts of those that got nulls. */
public final class Predictions {
  private final Dataset<Row> rows;
  private final Map<Gap, LongAccumulator> gaps;

  Predictions(Dataset<Row> rows, Map<Gap, LongAccumulator> gaps) {
    this.rows = rows;
    this.gaps = gaps;
  }

  public Dataset<Row> rows() {
    return rows;
  }

  /** The counts are right once the rows have been read exactly once. */
  public List<String> warnings() {
    return gaps.entrySet().stream()
        .filter(gap -> gap.getValue().sum() > 0)
        .map(gap -> gap.getKey().warning(gap.getValue().sum()))
        .toList();
  }
}
