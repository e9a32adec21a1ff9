package dev.metropolis.internal.predict;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.util.CollectionAccumulator;

/** Scored rows, which are computed when they are read, and counts of those worth a warning. */
public final class Predictions {
  private final Dataset<Row> rows;
  private final CollectionAccumulator<Map<Remark, Long>> countsByTask;

  Predictions(Dataset<Row> rows, CollectionAccumulator<Map<Remark, Long>> countsByTask) {
    this.rows = rows;
    this.countsByTask = countsByTask;
  }

  public Dataset<Row> rows() {
    return rows;
  }

  /** The counts are right once the rows have been read exactly once. */
  public List<String> warnings() {
    Map<Remark, Long> totals = new HashMap<>();
    for (Map<Remark, Long> counts : countsByTask.value()) {
      counts.forEach((remark, count) -> totals.merge(remark, count, Long::sum));
    }
    return Remark.warnings(totals);
  }
}
