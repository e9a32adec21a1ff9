package dev.metropolis.internal.io;

import java.io.Serializable;

/** What a cell of text means as a number, given the decimal mark. */
record Cells(char decimalMark) implements Serializable {
  /** The forms that a cell can take. */
  enum Form {
    MISSING,
    BOOLEAN,
    INTEGER,
    DECIMAL,
    INFINITE,
    TEXT
  }

  private static final char MINUS_SIGN = '\u2212';

  /** NaN if the cell is missing, and an infinity if it is not a finite number. */
  double number(String cell) {
    return switch (form(cell)) {
      case MISSING -> Double.NaN;
      case BOOLEAN -> isTrue(cell) ? 1 : 0;
      case INTEGER, DECIMAL -> Double.parseDouble(plain(cell));
      case INFINITE, TEXT -> Double.POSITIVE_INFINITY;
    };
  }

  /** A number as Java writes it. */
  String plain(String number) {
    return number.replace(decimalMark, '.').replace(MINUS_SIGN, '-');
  }

  static boolean isTrue(String cell) {
    return cell.equalsIgnoreCase("true") || cell.equalsIgnoreCase("yes");
  }

  /** Stricter than {@link Double#parseDouble}, which takes {@code 1d} and {@code 0x1p3}. */
  Form form(String cell) {
    int start = afterSign(cell, 0);
    int at = afterDigits(cell, start);
    int digits = at - start;
    if (at == cell.length() && digits > 0 && digits < Double.MAX_EXPONENT / 4) {
      return Form.INTEGER;
    }
    if (at < cell.length() && cell.charAt(at) == decimalMark) {
      int fraction = at + 1;
      at = afterDigits(cell, fraction);
      digits += at - fraction;
    }
    if (digits == 0) {
      return word(cell, start);
    }
    if (at == cell.length() && digits < Double.MAX_EXPONENT / 4) {
      return Form.DECIMAL;
    }
    if (at < cell.length() && (cell.charAt(at) == 'e' || cell.charAt(at) == 'E')) {
      int exponent = afterSign(cell, at + 1);
      at = afterDigits(cell, exponent);
      if (at == exponent) {
        return Form.TEXT;
      }
    }
    if (at < cell.length()) {
      return Form.TEXT;
    }
    return Double.isFinite(Double.parseDouble(plain(cell))) ? Form.DECIMAL : Form.INFINITE;
  }

  private static Form word(String cell, int afterSign) {
    if (cell.isEmpty() || isAny(cell, "NA", "NaN", "NULL")) {
      return Form.MISSING;
    }
    if (isAny(cell, "true", "false", "yes", "no")) {
      return Form.BOOLEAN;
    }
    return isAny(cell.substring(afterSign), "Inf", "Infinity") ? Form.INFINITE : Form.TEXT;
  }

  private static boolean isAny(String cell, String... words) {
    for (String word : words) {
      if (cell.equalsIgnoreCase(word)) {
        return true;
      }
    }
    return false;
  }

  private static int afterSign(String cell, int at) {
    char c = at < cell.length() ? cell.charAt(at) : ' ';
    return c == '-' || c == '+' || c == MINUS_SIGN ? at + 1 : at;
  }

  private static int afterDigits(String cell, int from) {
    int at = from;
    while (at < cell.length() && cell.charAt(at) >= '0' && cell.charAt(at) <= '9') {
      at++;
    }
    return at;
  }
}
