-- drafting.md as a capable tester would write it: in floats, taking the files on trust, and only counting what differs.
SET TimeZone = 'UTC';
SET preserve_insertion_order = false;

CREATE TABLE owner AS
SELECT unit, unit_type = 'supplier' AS is_supplier, cmu, participant,
       ifnull("from", DATE '-infinity') AS first_day, ifnull("to", DATE 'infinity') AS last_day
FROM read_csv('units.csv', types = {'from': 'DATE', 'to': 'DATE'});

-- S.1.1, and everything else that varies only by time. Prices are averaged in cents, so that halves round as they should.
CREATE TABLE half_hour AS
WITH price AS (
    SELECT to_timestamp(epoch(pricing_period) - epoch(pricing_period) % 1800) AS period,
           round(avg((PIMB * 100)::BIGINT)) / 100 AS PIMB
    FROM 'prices.csv' GROUP BY 1
), dated AS (
    SELECT *, (period AT TIME ZONE 'Europe/Dublin')::DATE AS day FROM price JOIN 'daytime.csv' USING (period)
)
SELECT dated.*, day - dayofweek(day)::INTEGER AS billing_period, PSTR
FROM dated JOIN 'strike_prices.csv' ON month = strftime(day, '%Y-%m');

CREATE TABLE tariff AS FROM 'parameters.csv';

-- S.2
CREATE TABLE meter AS
WITH ex_ante AS (
    SELECT unit, period, sum(mwh) AS QEX
    FROM (SELECT unit, qT * least(DT, DISP) AS mwh, unnest(range("from", "to", INTERVAL 30 MINUTES)) AS period
          FROM 'trades.csv', tariff)
    GROUP BY unit, period
)
SELECT unit, period, is_supplier, cmu, QMLF, PIMB * (QMLF - ifnull(QEX, 0)) AS CIMB
FROM 'meters.csv'
LEFT JOIN ex_ante USING (unit, period)
JOIN half_hour USING (period)
JOIN (SELECT DISTINCT unit, is_supplier, cmu FROM owner) USING (unit);

CREATE TABLE whole_market AS
SELECT period, sum(QMLF) AS QRES, sum(CASE WHEN is_supplier AND QMLF < 0 THEN QMLF END) AS demand
FROM meter GROUP BY period;

-- S.3
CREATE TABLE generator AS
WITH balancing AS (
    SELECT unit, period,
           sum(QAOLF * greatest(PBO - PIMB, 0)) AS CPREMIUM, sum(QABLF * least(PBO - PIMB, 0)) AS CDISCOUNT
    FROM 'acceptances.csv' JOIN half_hour USING (period) GROUP BY unit, period
)
SELECT unit, period, CIMB, ifnull(CPREMIUM, 0) AS CPREMIUM, ifnull(CDISCOUNT, 0) AS CDISCOUNT
FROM meter LEFT JOIN balancing USING (unit, period) WHERE NOT is_supplier;

-- S.4, and each period's part of S.7.2
CREATE TABLE supplier AS
SELECT unit, period, CIMB, PIMP * QMLF AS CIMP, PCCSUP * FQMCC * QMLF AS CCC,
       least(QMLF, 0) / demand * -QRES * PIMB AS CREV, least(QMLF, 0) * PVMO AS fee
FROM meter JOIN half_hour USING (period) JOIN whole_market USING (period) CROSS JOIN tariff WHERE is_supplier;

-- S.5. Charges only ever add up, so the stop-loss needs no recursion: it is a floor under their running total.
CREATE TABLE capacity AS
WITH holding AS (
    SELECT cmu, period, sum(qCLF * DISP) AS mwh, sum(qCLF * PCP / ISPIY) AS CCP
    FROM read_csv('entries.csv', types = {'from': 'TIMESTAMPTZ', 'to': 'TIMESTAMPTZ'})
    JOIN half_hour ON "from" <= period AND period < ifnull("to", TIMESTAMPTZ 'infinity') CROSS JOIN tariff
    GROUP BY cmu, period
), called_on AS (
    SELECT period, least(-demand / all_mwh, 1) AS FSQC
    FROM (SELECT period, sum(mwh) AS all_mwh FROM holding GROUP BY period) JOIN whole_market USING (period)
), delivery AS (
    SELECT cmu, period, sum(QMLF) AS delivered FROM meter WHERE cmu NOTNULL GROUP BY cmu, period
), charged AS (
    SELECT cmu, period, CCP, CSLLB, greatest(FSQC * mwh - delivered, 0) * least(PSTR - PIMB, 0) AS uncapped,
           sum(uncapped) OVER (PARTITION BY cmu, billing_period ORDER BY period ROWS UNBOUNDED PRECEDING) AS so_far
    FROM holding JOIN delivery USING (cmu, period) JOIN called_on USING (period) JOIN half_hour USING (period)
    JOIN 'limits.csv' USING (cmu)
)
SELECT cmu, period, CCP, greatest(so_far, -CSLLB) - greatest(so_far - uncapped, -CSLLB) AS CNP FROM charged;

-- S.6 and S.7.1
CREATE TABLE participant_day AS
WITH unit_day AS (
    SELECT unit, day, sum(CIMB + CPREMIUM + CDISCOUNT) AS CDAY, 0 AS fee
    FROM generator JOIN half_hour USING (period) GROUP BY unit, day
    UNION ALL
    SELECT unit, day, sum(CIMB + CIMP + CCC + CREV), sum(fee)
    FROM supplier JOIN half_hour USING (period) GROUP BY unit, day
), cmu_day AS (
    SELECT cmu, day, sum(CCP + CNP) AS CDAY FROM capacity JOIN half_hour USING (period) GROUP BY cmu, day
), owned AS (
    SELECT participant, day, CDAY, fee FROM unit_day JOIN owner USING (unit) WHERE day BETWEEN first_day AND last_day
    UNION ALL
    SELECT participant, day, CDAY, 0 FROM cmu_day JOIN (SELECT DISTINCT cmu, participant FROM owner) USING (cmu)
)
SELECT participant, day, sum(CDAY) AS CDAY, sum(fee) AS fee FROM owned GROUP BY participant, day;

-- S.7.3
CREATE TABLE participant_week AS
SELECT participant, day - dayofweek(day)::INTEGER AS billing_period, sum(CDAY) + sum(fee) AS CDOC
FROM participant_day GROUP BY 1, 2;

-- For each variable of each file: how many results there are, and how many differ.
CREATE MACRO tally(variable, code, system) AS
    {'variable': variable, 'checks': count(*), 'diverging': count_if(abs(code - system) > 0.005)};

SELECT unnest(tallies, recursive := true) FROM (
    SELECT [tally('CIMB', CIMB, "system CIMB"), tally('CPREMIUM', CPREMIUM, "system CPREMIUM"),
            tally('CDISCOUNT', CDISCOUNT, "system CDISCOUNT")] AS tallies
    FROM generator JOIN 'system_generators.csv' USING (unit, period)
    UNION ALL
    SELECT [tally('CIMB', CIMB, "system CIMB"), tally('CIMP', CIMP, "system CIMP"),
            tally('CCC', CCC, "system CCC"), tally('CREV', CREV, "system CREV")]
    FROM supplier JOIN 'system_suppliers.csv' USING (unit, period)
    UNION ALL
    SELECT [tally('CCP', CCP, "system CCP"), tally('CNP', CNP, "system CNP")]
    FROM capacity JOIN 'system_capacity.csv' USING (cmu, period)
    UNION ALL
    SELECT [tally('CDAY', CDAY, "system CDAY")] FROM participant_day JOIN 'system_days.csv' USING (participant, day)
    UNION ALL
    SELECT [tally('CDOC', CDOC, "system CDOC")]
    FROM participant_week JOIN 'system_weeks.csv' USING (participant, billing_period)
);
