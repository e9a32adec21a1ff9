package dev.metropolis.internal.model.formula;

/** What R users may try, and the nearest thing that works. */
final class Unsupported {
  private Unsupported() {}

  static void refuseFunction(Tokens source, Token function) {
    String advice =
        switch (function.text()) {
          case "s", "te", "ti", "t2", "bs", "ns", "rcs", "lo", "gp" ->
              "In place of splines and smooths, use powers, as in x + I(x^2), or hinges, as in x + max(x - 10, 0).";
          case "poly" -> "Write the powers out, as in x + I(x^2).";
          case "scale" -> "Write I((x - mean(x)) / sd(x)), which uses each group's own rows.";
          case "ifelse" -> "Write if(condition, a, b).";
          case "pmin", "pmax" -> "Here min(a, b) and max(a, b) work row by row.";
          case "relevel", "ordered", "C", "mo" ->
              "List the levels, baseline first, as in factor(x, \"b\", \"a\").";
          case "cut", "interaction", "lag" -> "Make the column in input.sql.";
          case "ar", "ma", "arma" -> "Make a lagged column in input.sql, and use it as a term.";
          case "mvbind" -> "Fit one response at a time.";
          case "Surv" -> "For censored data, write a `model` that uses an _lccdf function.";
          case "factor", "as.factor", "offset" -> "It must be a term of its own, after the `~`.";
          default -> "";
        };
    if (!advice.isEmpty()) {
      throw source.error(function, "`" + function.text() + "()` is not supported here. " + advice);
    }
  }

  /** The words for what may follow the response's bar in brms. */
  static String addition(String name) {
    String advice =
        switch (name) {
          case "cens", "trunc" -> " Write a `model` that uses an _lcdf or _lccdf function.";
          case "weights" -> " Write a `model` with `target += w * normal_lpdf(y, mu, sigma)`.";
          case "se" -> " Write a `model` with `y ~ normal(mu, se)`.";
          case "rate" -> " Add the term offset(log(exposure)).";
          default -> "";
        };
    return "`" + name + "` is not supported after the response: only trials(n) is." + advice;
  }
}
