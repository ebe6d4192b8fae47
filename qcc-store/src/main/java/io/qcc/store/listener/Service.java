package io.qcc.store.listener;

import io.qcc.store.command.ClientSession;
import io.qcc.store.core.Database;
import java.util.function.BooleanSupplier;
import java.util.function.Function;

/**
 * The store that a listener offers.
 *
 * @param database what backups are taken of
 * @param sessions makes a client's session. It is given a way to ask whether the present request
 *     has been cancelled, since a cancel may come before the statement has started
 */
public record Service(Database database, Function<BooleanSupplier, ClientSession> sessions) {}
