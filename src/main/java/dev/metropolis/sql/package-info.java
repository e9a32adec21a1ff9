/** The data source {@code metropolis}: the way in from SQL, Python, R and Spark Connect. */
package dev.metropolis.sql;
