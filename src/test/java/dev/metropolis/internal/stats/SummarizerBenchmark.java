package dev.metropolis.internal.stats;

import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** One quantity's summary: 4 x 1,000 draws, 30% of them repeats. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Fork(1)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
public class SummarizerBenchmark {
  private final Summarizer summarizer = new Summarizer(4, 1000, 0.95);

  /** Enough series that the branch predictor cannot learn them. */
  private final double[][] series = new double[64][];

  private int next;

  public SummarizerBenchmark() {
    Arrays.setAll(series, seed -> Draws.sticky(4000, 0, 0.3, seed));
  }

  @Benchmark
  public Summary summarize() {
    next = (next + 1) % series.length;
    return summarizer.summarize(series[next]);
  }
}
