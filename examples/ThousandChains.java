import dev.metropolis.CustomModel;
import dev.metropolis.Metropolis;
import dev.metropolis.Posterior;
import dev.metropolis.mcmc.LogTarget;
import dev.metropolis.mcmc.MetropolisHastings;
import dev.metropolis.mcmc.Proposals;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * Runs 1,000 chains as Spark tasks and keeps only where each ends, which gives independent draws.
 * The target is a banana: x is normal(0, 1) and y is normal(x^2, 0.5), so y has the mean 1.
 */
public final class ThousandChains {
  private ThousandChains() {}

  public static void main(String[] arguments) {
    SparkSession spark = SparkSession.builder().getOrCreate();
    LogTarget<double[]> banana = at -> -at[0] * at[0] / 2 - 2 * Math.pow(at[1] - at[0] * at[0], 2);
    CustomModel<double[]> model =
        CustomModel.kernel(MetropolisHastings.of(banana, new double[2], Proposals.normalStep(1)))
            .record("x", at -> at[0])
            .record("y", at -> at[1]);

    try (Posterior posterior =
        Metropolis.model(model).chains(1000).draws(1).set("sampler.warmup", 2000).fit(spark)) {
      Row y = posterior.samples().selectExpr("avg(y)", "stddev(y) / sqrt(count(y))").first();
      System.out.printf("y: %.3f +- %.3f%n", y.getDouble(0), y.getDouble(1));
    }
  }
}
