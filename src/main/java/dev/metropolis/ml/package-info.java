/** A stage for Spark ML pipelines. Only this package needs spark-mllib. */
package dev.metropolis.ml;
