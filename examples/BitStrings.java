import dev.metropolis.mcmc.MetropolisHastings;
import dev.metropolis.mcmc.Proposals;
import dev.metropolis.mcmc.Schedule;
import dev.metropolis.mcmc.Statistics;
import java.util.stream.IntStream;

/**
 * Walks among the 2^100 strings of 100 bits, each with a mass proportional to its number of ones.
 * That tilts the mean from 50 ones to 50.5. It needs no Spark.
 */
public final class BitStrings {
  private BitStrings() {}

  public static void main(String[] arguments) {
    boolean[] start = new boolean[100];
    start[0] = true;
    Statistics ones =
        MetropolisHastings.of(bits -> Math.log(ones(bits)), start, Proposals.bitFlip())
            .run(Schedule.of(4, 10_000).thin(20))
            .summary(BitStrings::ones);
    System.out.printf("ones: %.3f +- %.3f%n", ones.mean(), ones.mcseMean());
  }

  private static long ones(boolean[] bits) {
    return IntStream.range(0, bits.length).filter(i -> bits[i]).count();
  }
}
