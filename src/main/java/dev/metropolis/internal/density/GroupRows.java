package dev.metropolis.internal.density;

/**
 * One group's usable rows, in any order: an array of exactly {@code count} cells for each of the
 * layout's columns, with no null or NaN. A model without input has no rows and no columns.
 */
public record GroupRows(int count, double[][] numbers, String[][] texts) {
  public static GroupRows none() {
    return new GroupRows(0, new double[0][], new String[0][]);
  }
}
