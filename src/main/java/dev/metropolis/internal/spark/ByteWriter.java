package dev.metropolis.internal.spark;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A growing array of little-endian values, which {@link ByteReader} reads. */
final class ByteWriter {
  private ByteBuffer buffer;

  ByteWriter(int capacity) {
    buffer = ByteBuffer.allocate(capacity).order(ByteOrder.LITTLE_ENDIAN);
  }

  int size() {
    return buffer.position();
  }

  void putInt(int value) {
    room(Integer.BYTES).putInt(value);
  }

  void putLong(long value) {
    room(Long.BYTES).putLong(value);
  }

  void putDouble(double value) {
    room(Double.BYTES).putDouble(value);
  }

  void putDoubles(double[] values) {
    putInt(values.length);
    int length = Math.multiplyExact(values.length, Double.BYTES);
    room(length).asDoubleBuffer().put(values);
    buffer.position(buffer.position() + length);
  }

  void putText(@Nullable String text) {
    if (text == null) {
      putInt(-1);
    } else {
      byte[] bytes = text.getBytes(UTF_8);
      putInt(bytes.length);
      putRaw(bytes, 0, bytes.length);
    }
  }

  void putRaw(byte[] bytes, int from, int length) {
    room(length).put(bytes, from, length);
  }

  void putRaw(ByteWriter other) {
    putRaw(other.buffer.array(), 0, other.size());
  }

  byte[] toArray() {
    return Arrays.copyOf(buffer.array(), size());
  }

  private ByteBuffer room(int wanted) {
    if (buffer.remaining() < wanted) {
      int needed = Math.addExact(size(), wanted);
      byte[] larger = Arrays.copyOf(buffer.array(), Math.max(needed, 2 * buffer.capacity()));
      buffer = ByteBuffer.wrap(larger).order(ByteOrder.LITTLE_ENDIAN).position(size());
    }
    return buffer;
  }
}
