/** Serves the driver's {@code jdbc:qcc://} URLs. It is no part of the API. */
@NullMarked
package io.qcc.cluster.jdbc;

import org.jspecify.annotations.NullMarked;
