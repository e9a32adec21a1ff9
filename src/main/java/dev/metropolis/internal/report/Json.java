package dev.metropolis.internal.report;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Writes the page's data, and keeps it short. */
final class Json {
  private static final ObjectMapper MAPPER = new ObjectMapper();
  private static final int DIGITS = 4;

  private Json() {}

  /** JSON that is safe inside a script element, because it holds no {@code <}. */
  static String of(Object value) {
    try {
      return MAPPER.writeValueAsString(value).replace("<", "\\u003c");
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  static int bytes(String json) {
    return json.getBytes(StandardCharsets.UTF_8).length;
  }

  /** Keeps four digits of the value or of its spread, whichever is finer. */
  static double round(double value, double spread) {
    if (!Double.isFinite(value) || value == 0) {
      return value;
    }
    double extra = spread > 0 ? Math.ceil(StrictMath.log10(Math.abs(value) / spread)) : 3;
    int digits = DIGITS + (int) Math.max(0, Math.min(13, extra));
    return new BigDecimal(value).round(new MathContext(digits)).doubleValue();
  }

  /** Keeps the digits that a plot of the values can show. */
  static double[] round(double[] values) {
    var range = Arrays.stream(values).filter(Double::isFinite).summaryStatistics();
    return Arrays.stream(values)
        .map(value -> round(value, range.getMax() - range.getMin()))
        .toArray();
  }

  static String clip(String text, int characters) {
    return text.codePointCount(0, text.length()) <= characters
        ? text
        : text.substring(0, text.offsetByCodePoints(0, characters)) + "…";
  }

  /** A key, level or message, cut to a length that no real one reaches. */
  static @Nullable String label(@Nullable String text) {
    return text == null ? null : clip(text, 1000);
  }
}
