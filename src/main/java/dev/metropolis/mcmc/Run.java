package dev.metropolis.mcmc;

import dev.metropolis.internal.stats.Summarizer;
import dev.metropolis.internal.stats.Summary;
import java.io.Serializable;
import java.util.Collections;
import java.util.List;
import java.util.Objects;

/** The states that chains kept. A rejected proposal repeats the state before it. */
public final class Run<S> implements Serializable {
  private static final long serialVersionUID = 1L;

  private final List<S> states;
  private final Schedule schedule;
  private final long accepted;

  Run(List<S> states, Schedule schedule, long accepted) {
    this.states = Collections.unmodifiableList(states);
    this.schedule = schedule;
    this.accepted = accepted;
  }

  /** Every kept state, chain after chain. */
  public List<S> states() {
    return states;
  }

  /** The kept states of one chain, numbered from 0. */
  public List<S> states(int chain) {
    int start = Objects.checkIndex(chain, schedule.chains) * schedule.draws;
    return states.subList(start, start + schedule.draws);
  }

  /** The share of proposals after warm-up that were accepted. */
  public double acceptanceRate() {
    return (double) accepted / states.size() / schedule.thin;
  }

  /** A measure of every kept state, chain after chain. */
  public double[] values(Measure<? super S> measure) {
    return states.stream().mapToDouble(measure::of).toArray();
  }

  /** The statistics of a measure, with a 95% HDI. */
  public Statistics summary(Measure<? super S> measure) {
    return summary(measure, 0.95);
  }

  /** The statistics of a measure, with an HDI that holds this share of the draws. */
  public Statistics summary(Measure<? super S> measure, double hdi) {
    if (!(hdi > 0 && hdi < 1)) {
      throw new IllegalArgumentException("hdi must lie between 0 and 1, not " + hdi);
    }
    Summary summary =
        new Summarizer(schedule.chains, schedule.draws, hdi).summarize(values(measure));
    return new Statistics(
        summary.mean(),
        summary.sd(),
        summary.q5(),
        summary.median(),
        summary.q95(),
        summary.hdiLow(),
        summary.hdiHigh(),
        summary.mcseMean(),
        summary.essBulk(),
        summary.essTail(),
        summary.rhat());
  }
}
