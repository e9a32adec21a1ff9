import dev.metropolis.mcmc.FiniteChain;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.Collectors;

/**
 * Finds where a chain on four states spends its time, and then builds the Metropolis-Hastings chain
 * that spends its time alike. It needs no Spark.
 */
public final class FourStates {
  private FourStates() {}

  public static void main(String[] arguments) {
    FiniteChain chain =
        FiniteChain.of(
            new double[][] {{.5, .5, 0, 0}, {.5, 0, .5, 0}, {0, 0, .5, .5}, {1, 0, 0, 0}});
    print("after 2 steps", chain.power(2)[0]);
    print("after 50 steps", chain.power(50)[0]);
    print("stationary", chain.stationary());

    int[] path = chain.path(0, 100_000, new SplittableRandom(1));
    double[] shares = new double[4];
    for (int state : path) {
      shares[state] += 1.0 / path.length;
    }
    print("along one path", shares);

    double[][] leftOrRight = {{0, .5, 0, .5}, {.5, 0, .5, 0}, {0, .5, 0, .5}, {.5, 0, .5, 0}};
    double[][] moves = FiniteChain.metropolisHastings(chain.stationary(), leftOrRight).matrix();
    for (int state = 0; state < moves.length; state++) {
      print("Metropolis from " + state, moves[state]);
    }
  }

  private static void print(String name, double[] probabilities) {
    String row =
        Arrays.stream(probabilities).mapToObj("%.3f"::formatted).collect(Collectors.joining(" "));
    System.out.println(name + ": " + row);
  }
}
