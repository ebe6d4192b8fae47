/** The programs that the manual quotes. */
module io.qcc.examples {
  requires io.qcc.engine;
  requires io.qcc.epoch;
  requires io.qcc.jdbc;
  requires io.qcc.micrometer;
  requires io.qcc.store;
  requires spring.beans;
  requires spring.core;
  requires spring.jdbc;
  requires spring.tx;
}
