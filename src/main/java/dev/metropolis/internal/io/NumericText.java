package dev.metropolis.internal.io;

import static org.apache.spark.sql.functions.udf;

import java.util.Optional;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;

/**
 * A numeric column that stays text, because a number would lose a key's identity ({@code 007}) or a
 * bad cell's content. The mark is column metadata, which survives selection and renaming in SQL.
 */
final class NumericText {
  private static final String DECIMAL_MARK = "metropolis.decimal";
  private static final String BAD_CELL = "metropolis.bad_cell";

  private NumericText() {}

  static Metadata mark(Cells cells, @Nullable String badCell) {
    MetadataBuilder mark = new MetadataBuilder().putString(DECIMAL_MARK, "" + cells.decimalMark());
    return (badCell == null ? mark : mark.putString(BAD_CELL, badCell)).build();
  }

  static boolean marks(StructField field) {
    return field.dataType().equals(DataTypes.StringType) && field.metadata().contains(DECIMAL_MARK);
  }

  static Optional<String> firstBadCell(StructField field) {
    return marks(field) && field.metadata().contains(BAD_CELL)
        ? Optional.of(field.metadata().getString(BAD_CELL))
        : Optional.empty();
  }

  static Column number(StructField field) {
    Cells cells = new Cells(field.metadata().getString(DECIMAL_MARK).charAt(0));
    UDF1<String, Double> parse = cell -> cell == null ? Double.NaN : cells.number(cell);
    return udf(parse, DataTypes.DoubleType).apply(Input.quoted(field.name()));
  }
}
