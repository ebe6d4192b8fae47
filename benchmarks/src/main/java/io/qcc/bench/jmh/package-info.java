/** The JMH benchmarks. Each validates its result when it ends. */
@NullMarked
package io.qcc.bench.jmh;

import org.jspecify.annotations.NullMarked;
