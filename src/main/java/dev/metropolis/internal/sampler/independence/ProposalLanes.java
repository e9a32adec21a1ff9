package dev.metropolis.internal.sampler.independence;

import static dev.metropolis.internal.density.lanes.Lanes.WIDTH;

import dev.metropolis.internal.density.lanes.Arithmetic;
import dev.metropolis.internal.density.lanes.Lanes;
import dev.metropolis.internal.model.graph.Op;
import dev.metropolis.internal.sampler.Rng;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.util.FastMath;

/** Draws from proposals and scores them, a tile at a time. It keeps what it last computed. */
final class ProposalLanes {
  private static final Tail[] TAILS = Tail.values();

  final Lanes lanes = new Lanes();

  /** After {@link #score}: the white coordinates, and their squared length. */
  final double[][] white;

  final double[] squaredRadius = new double[WIDTH];

  /** After {@link #score}: the normal's and the Student's density, over the Cauchy's. */
  final double[] normalOdds = new double[WIDTH];

  final double[] studentOdds = new double[WIDTH];

  /** After {@link #score}: the log density of the component's Cauchy part. */
  final double[] logCauchy = new double[WIDTH];

  private final double[] first = new double[WIDTH];
  private final double[] second = new double[WIDTH];
  private final double[] third = new double[WIDTH];
  private final int[] chosen = new int[WIDTH];
  private final double[] scales;
  private final double[][] terms;
  private final double[] logConstants;

  ProposalLanes(int dimension) {
    white = new double[dimension][WIDTH];
    scales = new double[dimension];
    terms = new double[dimension][];
    logConstants = Arrays.stream(TAILS).mapToDouble(tail -> tail.logConstant(dimension)).toArray();
  }

  void draw(Proposal proposal, Rng rng, double[][] points, int n) {
    List<Component> components = proposal.components();
    double[] shares =
        components.stream().flatMapToDouble(each -> Arrays.stream(each.shares())).toArray();
    double[] stretch = first;
    for (int lane = 0; lane < n; lane++) {
      double u = rng.nextDouble();
      int pick = 0;
      for (; pick < shares.length - 1 && u >= shares[pick]; pick++) {
        u -= shares[pick];
      }
      chosen[lane] = pick / TAILS.length;
      stretch[lane] = TAILS[pick % TAILS.length].stretch(rng);
    }
    for (double[] coordinate : white) {
      for (int lane = 0; lane < n; lane++) {
        coordinate[lane] = stretch[lane] * rng.nextGaussian();
      }
    }
    for (int k = 0; k < components.size(); k++) {
      for (int j = 0; j < white.length; j++) {
        colour(components.get(k), j, k == 0 ? points[j] : second, n);
        if (k > 0) {
          copyChosen(k, second, points[j], n);
        }
      }
    }
  }

  void logDensities(Proposal proposal, double[][] points, int n, double[] out) {
    Arrays.fill(out, 0, n, Double.NEGATIVE_INFINITY);
    for (Component component : proposal.components()) {
      score(component, points, n);
      Arithmetic.add(normalOdds, studentOdds, first, n);
      Arithmetic.affine(1, first, 1, first, n);
      lanes.log(first, second, n);
      if (component.equals(proposal.components().get(0))) {
        Arithmetic.add(second, logCauchy, out, n);
      } else {
        Arithmetic.add(second, logCauchy, second, n);
        lanes.apply(Op.LOG_SUM_EXP, out, second, third, n);
        System.arraycopy(third, 0, out, 0, n);
      }
    }
  }

  /** Works relative to the Cauchy part, the only one that cannot underflow. */
  void score(Component component, double[][] points, int n) {
    whiten(component, points, n);
    double logVolume = component.shape().logVolume();
    logTail(component, Tail.CAUCHY, logVolume, logCauchy, n);
    logTail(component, Tail.STUDENT, logVolume, second, n);
    Arithmetic.subtract(second, logCauchy, second, n);
    lanes.exp(second, studentOdds, n);
    Arithmetic.affine(-0.5, squaredRadius, logHeight(component, Tail.NORMAL, logVolume), second, n);
    Arithmetic.subtract(second, logCauchy, second, n);
    lanes.exp(second, normalOdds, n);
  }

  private void logTail(Component component, Tail tail, double logVolume, double[] out, int n) {
    Arithmetic.affine(1 / tail.reach(), squaredRadius, 1, first, n);
    lanes.log(first, out, n);
    Arithmetic.affine(
        -tail.power(white.length), out, logHeight(component, tail, logVolume), out, n);
  }

  @SuppressWarnings("EnumOrdinal") // Shares are stored in the order of the tails.
  private double logHeight(Component component, Tail tail, double logVolume) {
    return FastMath.log(component.shares()[tail.ordinal()])
        + logConstants[tail.ordinal()]
        - logVolume;
  }

  private void colour(Component component, int j, double[] out, int n) {
    double[] row = component.shape().lower()[j];
    System.arraycopy(white, j + 1 - row.length, terms, 0, row.length);
    Arithmetic.combine(0, row, terms, row.length, out, n);
    Arithmetic.affine(1, out, component.centre()[j], out, n);
  }

  private void copyChosen(int component, double[] from, double[] to, int n) {
    for (int lane = 0; lane < n; lane++) {
      to[lane] = chosen[lane] == component ? from[lane] : to[lane];
    }
  }

  private void whiten(Component component, double[][] points, int n) {
    Arrays.fill(squaredRadius, 0, n, 0);
    for (int j = 0; j < white.length; j++) {
      double[] row = component.shape().lower()[j];
      int last = row.length - 1;
      Arithmetic.affine(1, points[j], -component.centre()[j], first, n);
      for (int k = 0; k < last; k++) {
        scales[k] = -row[k] / row[last];
        terms[k] = white[k];
      }
      scales[last] = 1 / row[last];
      terms[last] = first;
      Arithmetic.combine(0, scales, terms, row.length, white[j], n);
      Arithmetic.addProduct(white[j], white[j], squaredRadius, n);
    }
  }
}
