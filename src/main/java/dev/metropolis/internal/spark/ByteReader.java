package dev.metropolis.internal.spark;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Reads what a {@link ByteWriter} wrote. */
final class ByteReader {
  private final ByteBuffer buffer;

  ByteReader(byte[] bytes, int from) {
    buffer = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).position(from);
  }

  int position() {
    return buffer.position();
  }

  boolean hasMore() {
    return buffer.hasRemaining();
  }

  void skip(int length) {
    buffer.position(buffer.position() + length);
  }

  int nextInt() {
    return buffer.getInt();
  }

  long nextLong() {
    return buffer.getLong();
  }

  double nextDouble() {
    return buffer.getDouble();
  }

  double[] nextDoubles() {
    double[] values = new double[nextInt()];
    buffer.asDoubleBuffer().get(values);
    skip(values.length * Double.BYTES);
    return values;
  }

  String nextText() {
    return Objects.requireNonNull(nextTextOrNull());
  }

  @Nullable String nextTextOrNull() {
    int length = nextInt();
    if (length < 0) {
      return null;
    }
    String text = new String(buffer.array(), position(), length, UTF_8);
    skip(length);
    return text;
  }
}
