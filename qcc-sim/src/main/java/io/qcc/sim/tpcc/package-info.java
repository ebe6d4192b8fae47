/** NewOrder and Payment of TPC-C, with their inserts. Not an audited TPC-C. */
@NullMarked
package io.qcc.sim.tpcc;

import org.jspecify.annotations.NullMarked;
