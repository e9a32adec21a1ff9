package dev.metropolis.internal.model.graph;

/**
 * How often an expression varies within a group: never, by the levels of one column, or by row.
 *
 * @param column for a level, its place among the layout's text columns
 */
public record Scope(int column) {
  public static final Scope GROUP = new Scope(-1);
  public static final Scope ROW = new Scope(-2);

  public boolean isGroup() {
    return equals(GROUP);
  }

  public boolean isLevel() {
    return column >= 0;
  }

  /** The scope of an expression that uses both. */
  public Scope join(Scope other) {
    if (isGroup() || equals(other)) {
      return other;
    }
    return other.isGroup() ? this : ROW;
  }

  /** Whether an expression of the other scope is constant wherever one of this scope is. */
  public boolean covers(Scope other) {
    return join(other).equals(this);
  }
}
