# Writes special.csv: Rscript special.R > special.csv
rows <- function(op, a, value, slope, b = 0) {
  cat(sprintf("%s,%.17g,%.17g,%.17g,%.17g\n", op, a, b, value, slope), sep = "")
}
cat("op,a,b,value,slope\n")
x <- c(-1e4, -300, -37, -12.01, -11.99, -5.0625, -1, -1e-9, 0, 0.3, 2, 8, 12.5, 37)
rows("PHI", x, pnorm(x), dnorm(x))
x <- x[-1]
rows("LOG_PHI", x, pnorm(x, log.p = TRUE), exp(dnorm(x, log = TRUE) - pnorm(x, log.p = TRUE)))
x <- c(-700, -40, -1, 0, 1e-9, 3, 40, 700)
rows("INV_LOGIT", x, plogis(x), dlogis(x))
rows("SOFTPLUS", x, -plogis(-x, log.p = TRUE), plogis(x))
x <- c(-700, -40, -0.7, -0.69, -1e-9, -1e-300)
rows("LOG1M_EXP", x, pexp(-x, log.p = TRUE), -dexp(-x) / pexp(-x))
x <- c(-100.25, -2.5, -1 - 2^-30, -1e-9, 1e-300, 1e-9, 0.5, 1, 1.5, 2, 7.9, 11.99, 12, 171.5, 1e9, 1e300)
rows("LOG_GAMMA", x, lgamma(x), digamma(x))
for (x in c(1e-9, 0.5, 11.5, 12, 1e4, 1e15, 1e300)) {
  for (n in c(0, 1, 7, 1000)) {
    rows("LOG_RISING", x, sum(log(x + (seq_len(n) - 1))), sum(1 / (x + (seq_len(n) - 1))), n)
  }
}
