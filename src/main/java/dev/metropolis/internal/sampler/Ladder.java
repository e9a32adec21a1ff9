package dev.metropolis.internal.sampler;

import dev.metropolis.internal.sampler.independence.IndependenceWarmup;
import dev.metropolis.internal.sampler.local.LocalWarmup;
import dev.metropolis.internal.sampler.search.Survey;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The {@code auto} kernel, for one group. Warm-up alone picks the rung and the thinning, and a
 * fresh run is then kept: keeping whichever run passed would favour runs that missed the tails. A
 * kept run that fails all the same is followed by a more careful one, while effort is left.
 */
final class Ladder {
  private static final int MAX_KEPT_RUNS = 4;

  private final SamplerSettings settings;
  private final Verdict verdict;
  private final String key;
  private long effortElsewhere;
  private int tunings;
  private int keptRuns;
  private @Nullable GroupFit latest;

  Ladder(SamplerSettings settings, Verdict verdict, String key) {
    this.settings = settings;
    this.verdict = verdict;
    this.key = key;
  }

  GroupFit climb(Problem problem) {
    Optional<Problem> nonCentred = problem.nonCentred();
    Tuning centred = tuning(problem, nonCentred.isPresent() ? 0.5 : 1);
    if (!centred.hasDensity()) {
      return GroupFit.without(Status.FAILED, problem.whyNoDensity());
    }
    if (nonCentred.isEmpty() || !centred.survey().objection().isEmpty()) {
      climbRungs(centred, true);
    } else {
      climbHierarchy(centred, nonCentred.get());
    }
    return Objects.requireNonNull(latest);
  }

  /**
   * Centred coordinates suit strong data, and non-centred ones weak. No independence proposal is
   * tried on the centred ones, where it could miss the neck of a funnel without a sign.
   */
  private void climbHierarchy(Tuning centred, Problem nonCentred) {
    if (!centred.survey().sawFunnel()) {
      climbLocally(centred, false);
    }
    if (!isDone()) {
      long spentBefore = centred.target().spent();
      effortElsewhere += spentBefore;
      Tuning other = tuning(nonCentred, centred.survey().sawFunnel() ? 0.6 : 1);
      if (other.hasDensity()) {
        climbRungs(other, !centred.survey().sawFunnel());
      }
      effortElsewhere += other.target().spent() - spentBefore;
      if (!isDone() && (centred.survey().sawFunnel() || latest == null)) {
        centred.target().allowAtMost(settings.effortAllowed() - effortElsewhere - spentBefore);
        climbLocally(centred, latest == null);
      }
    }
  }

  private void climbRungs(Tuning tuning, boolean isLastResort) {
    Survey survey = tuning.survey();
    if (!survey.modes().isEmpty()
        && survey.rivals().isEmpty()
        && !survey.sawFunnel()
        && survey.objection().isEmpty()
        && tuning.target().dimension() <= IndependenceWarmup.MAX_DIMENSION) {
      Tuned independence = tuning.independence();
      if (independence.isPromising()) {
        keep(tuning, independence);
      }
    }
    if (!isDone()) {
      climbLocally(tuning, isLastResort);
    }
  }

  private void climbLocally(Tuning tuning, boolean isLastResort) {
    if (latest != null && !canAffordAnotherRun(tuning)) {
      return;
    }
    LocalWarmup warmup = tuning.local(tuning.problem().isSmooth() ? Kernel.NUTS : Kernel.ADAPTIVE);
    Tuned tuned = warmup.tune();
    if (warmup.meetsWalls()) {
      warmup = tuning.local(Kernel.ADAPTIVE);
      tuned = warmup.tune();
    }
    while (tuned.isPromising()
        || (isLastResort && (latest == null || canAffordAnotherRun(tuning)))) {
      GroupFit fit = keep(tuning, tuned);
      if (isDone() || !tuned.isPromising() || !canAffordAnotherRun(tuning)) {
        return;
      }
      double ess = Math.min(fit.minEssBulk(), fit.minEssTail());
      tuned = warmup.retune(fit.divergences() > 0, ess > 0 ? settings.keptDraws() / ess : 10);
    }
  }

  private Tuning tuning(Problem problem, double share) {
    long allowance = (long) (share * (settings.effortAllowed() - effortElsewhere));
    return new Tuning(problem, settings, allowance, Rng.of(settings.seed(), key, - ++tunings));
  }

  private GroupFit keep(Tuning tuning, Tuned tuned) {
    long streams = (long) keptRuns++ << 32;
    Chains.Drawn drawn =
        tuning.run(
            tuned,
            0,
            settings.chains(),
            chain -> Rng.of(settings.seed(), key, streams + chain),
            -effortElsewhere);
    GroupFit fit = verdict.judge(List.of(drawn), keptRuns);
    latest = fit;
    if (!tuning.survey().objection().isEmpty()) {
      keptRuns = MAX_KEPT_RUNS;
    }
    return fit;
  }

  /** No kernel can make up for too few draws, so those are not tried again. */
  private boolean isDone() {
    return latest != null
        && (latest.status() == Status.OK
            || keptRuns >= MAX_KEPT_RUNS
            || settings.keepsTooFewDraws());
  }

  private boolean canAffordAnotherRun(Tuning tuning) {
    return tuning.target().remaining() > 20L * settings.keptDraws();
  }
}
