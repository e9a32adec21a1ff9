package dev.metropolis.internal.spark;

import java.util.Iterator;
import java.util.function.Function;

/** Iterators that hold one element at a time, which a stream's iterator does not promise. */
final class Lazily {
  private Lazily() {}

  static <A, B> Iterator<B> map(Iterator<A> source, Function<A, B> function) {
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return source.hasNext();
      }

      @Override
      public B next() {
        return function.apply(source.next());
      }
    };
  }
}
