package dev.metropolis.internal.stats;

/** Split chains whose autocovariances are computed only as far as they are asked for. */
abstract sealed class HalfChains permits RealChains, IndicatorChains {
  final Split split;
  final double[] means;
  private final double leastTau;

  HalfChains(Split split) {
    this.split = split;
    means = new double[split.halves()];
    leastTau = 1 / StrictMath.log10(split.size());
  }

  /** The mean over the halves of their biased autocovariance. Lags are asked for in order. */
  abstract double autocovariance(int lag);

  /** The effective sample size, by Geyer's (1992) initial monotone sequence. */
  final double ess() {
    int length = split.length();
    double biased = autocovariance(0);
    double within = biased * length / (length - 1);
    double total = biased + varianceOfMeans();
    if (length < 3 || total == 0) {
      return Double.NaN;
    }
    double even = 1;
    double pair = even + 1 - (within - autocovariance(1)) / total;
    double leastPair = pair;
    double sum = 0;
    int lag = 0;
    while (lag < length - 5 && pair > 0) {
      leastPair = Math.min(leastPair, pair);
      sum += leastPair;
      lag += 2;
      even = 1 - (within - autocovariance(lag)) / total;
      pair = even + (1 - (within - autocovariance(lag + 1)) / total);
    }
    // Where the sequence ends at once, posterior counts lag 0 in the sum as well as after it.
    double tau = lag == 0 ? 2 : -1 + 2 * sum + (pair >= 0 || even > 0 ? even : 0);
    return split.size() / Math.max(tau, leastTau);
  }

  final double varianceOfMeans() {
    double sum = 0;
    for (double mean : means) {
      sum += mean - means[0];
    }
    double squares = 0;
    for (double mean : means) {
      double deviation = mean - means[0] - sum / means.length;
      squares += deviation * deviation;
    }
    return squares / (means.length - 1);
  }
}
