package dev.metropolis.internal.sampler.independence;

import static dev.metropolis.internal.density.lanes.Lanes.WIDTH;

import dev.metropolis.internal.density.lanes.Arithmetic;
import dev.metropolis.internal.sampler.search.Matrices;
import dev.metropolis.internal.sampler.search.Shape;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Fits a proposal to weighted draws by EM (Cappe et al., 2008; Hoogerheide et al., 2012). */
final class Refit {
  private static final double LEAST_WEIGHT = 0.02;
  private static final double SPLIT_OFFSET = 0.7;

  /** In standard deviations: farther than refitting the components at hand would reach. */
  private static final double FAR = 6;

  private final Pool pool;
  private final ProposalLanes lanes;
  private final double[] logProposal = new double[WIDTH];
  private final double[] cauchy = new double[WIDTH];
  private final double[] pull = new double[WIDTH];
  private final double[] scratch = new double[WIDTH];

  /** One component's weighted sums, in its own white coordinates. */
  private static final class Moments {
    final double[] byTail = new double[3];
    final double[] first;
    final double[][] second;
    double pull;

    Moments(int dimension) {
      first = new double[dimension];
      second = new double[dimension][dimension];
    }
  }

  Refit(Pool pool, ProposalLanes lanes) {
    this.pool = pool;
    this.lanes = lanes;
  }

  Proposal step(Proposal proposal) {
    List<Component> components = proposal.components();
    List<Moments> moments =
        components.stream().map(each -> new Moments(proposal.dimension())).toList();
    for (Pool.Tile tile : pool.tiles()) {
      lanes.logDensities(proposal, tile.points(), WIDTH, logProposal);
      // The last component's scores are still in the lanes.
      for (int k = components.size() - 1; k >= 0; k--) {
        if (k < components.size() - 1) {
          lanes.score(components.get(k), tile.points(), WIDTH);
        }
        accumulate(tile.fitting(), moments.get(k));
      }
    }
    List<Component> fitted = new ArrayList<>();
    for (int k = 0; k < components.size(); k++) {
      fitted.add(update(components.get(k), moments.get(k)));
    }
    return Proposal.normalised(fitted);
  }

  /** Parts the heaviest component along the coordinate in which its draws are most skewed. */
  Proposal split(Proposal proposal) {
    Component heaviest =
        proposal.components().stream()
            .max(Comparator.comparingDouble(Component::weight))
            .orElseThrow();
    double[] direction = heaviest.shape().whiteDirectionOf(mostSkewed(proposal, heaviest));
    double[][] narrower = stretchedAlong(direction, -SPLIT_OFFSET * SPLIT_OFFSET);
    Shape shape = Matrices.cholesky(narrower).map(heaviest.shape()::times).orElse(heaviest.shape());
    double[] halves = Matrices.plus(new double[3], 0.5, heaviest.shares());
    List<Component> components = new ArrayList<>(proposal.components());
    components.remove(heaviest);
    for (double side : new double[] {-SPLIT_OFFSET, SPLIT_OFFSET}) {
      components.add(
          new Component(
              Matrices.plus(heaviest.centre(), side, heaviest.shape().colour(direction)),
              shape,
              halves));
    }
    return new Proposal(components);
  }

  /** Adds a component that stretches from the nearest one out to a point that none covers. */
  static Optional<Proposal> reachingFor(Proposal proposal, double[] point) {
    Component nearest =
        proposal.components().stream()
            .min(
                Comparator.comparingDouble(
                    each -> each.shape().squaredDistance(point, each.centre())))
            .orElseThrow();
    double[] white = nearest.shape().whiten(point, nearest.centre());
    if (Matrices.dot(white, white) < FAR * FAR + white.length) {
      return Optional.empty();
    }
    return Matrices.cholesky(stretchedAlong(white, 0.5))
        .map(
            factor -> {
              List<Component> components = new ArrayList<>(proposal.components());
              Component wide =
                  new Component(nearest.centre(), nearest.shape().times(factor), nearest.shares());
              components.add(wide.withTails(0.15, wide.shares(), 0, 0));
              return Proposal.normalised(components);
            });
  }

  /** The identity, plus that multiple of a direction's outer product. */
  private static double[][] stretchedAlong(double[] direction, double multiple) {
    double[][] matrix = new double[direction.length][];
    for (int i = 0; i < direction.length; i++) {
      matrix[i] = Matrices.plus(new double[direction.length], multiple * direction[i], direction);
      matrix[i][i] += 1;
    }
    return matrix;
  }

  private int mostSkewed(Proposal proposal, Component component) {
    double[] skews = new double[proposal.dimension()];
    for (Pool.Tile tile : pool.tiles()) {
      lanes.logDensities(proposal, tile.points(), WIDTH, logProposal);
      lanes.score(component, tile.points(), WIDTH);
      weighCauchy(tile.fitting());
      for (int j = 0; j < skews.length; j++) {
        double perSd = 1 / component.shape().marginalSd(j);
        for (int lane = 0; lane < WIDTH; lane++) {
          double z = (tile.points()[j][lane] - component.centre()[j]) * perSd;
          double weight = cauchy[lane] * (1 + lanes.normalOdds[lane] + lanes.studentOdds[lane]);
          skews[j] += weight * z * z * z / (1 + z * z / 16);
        }
      }
    }
    int most = 0;
    for (int j = 0; j < skews.length; j++) {
      most = Math.abs(skews[j]) > Math.abs(skews[most]) ? j : most;
    }
    return most;
  }

  /** Each draw's weight, times the chance that it came from this component's Cauchy part. */
  private void weighCauchy(double[] weights) {
    Arithmetic.subtract(lanes.logCauchy, logProposal, scratch, WIDTH);
    lanes.lanes.exp(scratch, cauchy, WIDTH);
    Arithmetic.multiply(cauchy, weights, cauchy, WIDTH);
  }

  private void accumulate(double[] weights, Moments moments) {
    weighCauchy(weights);
    moments.byTail[0] += Arithmetic.dot(cauchy, lanes.normalOdds, WIDTH);
    moments.byTail[1] += Arithmetic.dot(cauchy, lanes.studentOdds, WIDTH);
    moments.byTail[2] += Arithmetic.sum(cauchy, WIDTH);
    // A draw from a heavy tail pulls on the centre and the shape the less, the farther out it is.
    discount(Tail.CAUCHY, pull);
    discount(Tail.STUDENT, scratch);
    Arithmetic.addProduct(scratch, lanes.studentOdds, pull, WIDTH);
    Arithmetic.add(pull, lanes.normalOdds, pull, WIDTH);
    Arithmetic.multiply(pull, cauchy, pull, WIDTH);
    moments.pull += Arithmetic.sum(pull, WIDTH);
    for (int i = 0; i < lanes.white.length; i++) {
      Arithmetic.multiply(pull, lanes.white[i], scratch, WIDTH);
      moments.first[i] += Arithmetic.sum(scratch, WIDTH);
      for (int j = 0; j <= i; j++) {
        moments.second[i][j] += Arithmetic.dot(scratch, lanes.white[j], WIDTH);
      }
    }
  }

  private void discount(Tail tail, double[] out) {
    Arithmetic.affine(1, lanes.squaredRadius, tail.reach(), out, WIDTH);
    Arithmetic.divide(2 * tail.power(lanes.white.length), out, out, WIDTH);
  }

  /** The old component counts as a few draws, so that one with little support stays put. */
  private Component update(Component old, Moments moments) {
    int d = old.centre().length;
    double mass = moments.byTail[0] + moments.byTail[1] + moments.byTail[2];
    double prior = (2 * d + 4) / pool.fittingSize();
    double[] shift = Matrices.plus(new double[d], 1 / (moments.pull + prior), moments.first);
    double[][] spread = new double[d][d];
    for (int i = 0; i < d; i++) {
      for (int j = 0; j <= i; j++) {
        spread[i][j] =
            (moments.second[i][j] - shift[i] * moments.first[j] + (i == j ? prior : 0))
                / (mass + prior);
      }
    }
    double[] shares = Matrices.plus(moments.byTail, prior / old.weight(), old.shares());
    return Matrices.cholesky(spread)
        .map(
            factor ->
                new Component(
                        Matrices.plus(old.centre(), 1, old.shape().colour(shift)),
                        old.shape().times(factor),
                        shares)
                    .withTails(Math.max(LEAST_WEIGHT, mass), shares, 0, 0))
        .orElse(old);
  }
}
