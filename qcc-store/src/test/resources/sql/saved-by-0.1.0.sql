-- Release 0.1.0 ran these to make the store in the folder of the same name.
create table t (a integer, s varchar);
insert into t values (1, 'x'), (1, 'y'), (2, 'z');
create index sound on t (s);
create materialized view sound_view as select s, count(*), sum(a + 1) from t group by s;
create index linked on t@remote (a);
create or replace index replaced on t (a);
create index other.qualified on t (a);
create index with_option on t (a) nulls not distinct;
create materialized view two_limits as select a, count(*) n from t group by a limit 1 limit 2;
create materialized view linked_view as select count(*) n from t@remote;
create materialized view no_data as select count(*) n from t with no data;
create materialized view dotted as select sum("t.a") n from t;
create materialized view two_strings as select 'a' 'b', count(*) n from t;
create materialized view too_deep as select 1 `'`, sum((((((((((((((((((((((((((((((((((a)))))))))))))))))))))))))))))))))) `x'` from t;
