/**
 * The service by which the driver reaches a cluster without depending on it. {@code qcc-cluster}
 * provides it. It is no part of the API, and may change in any release.
 */
@NullMarked
package io.qcc.jdbc.remote;

import org.jspecify.annotations.NullMarked;
