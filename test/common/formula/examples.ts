import { examples } from './support.ts';

const STRENGTHS = '{1345,1301,1368,1322,1310,1370,1318,1350,1303,1299}';
const SCORES = '{3,4,5,2,3,4,5,6,4,7}';
const LINE = '{2,3,9,1,8,7,5},{6,5,11,7,5,4,4}';
const PAIRS = '{3,2,4,5,6},{9,7,12,15,17}';
const DATED = '{-10000,2750,4250,3250,2750},{39448,39508,39751,39859,39904}';
const TABLE = '{1,"a";3,"b";3,"c";7,"d"}';

/** Every function has at least one. */
export const EXAMPLES = examples(`
  SUM(0.1,"0.2",TRUE,gaps) → 5.3 | SUM({1,2}*{3,4}) → 11 | SUM({1,#N/A}) → #N/A | SUM(999999999999999,0.01,1) → 1000000000000000.01
  AVERAGE(gaps) → 2 | AVERAGE({"a"}) → #DIV/0! | MIN(gaps,2) → 1 | MAX(-1,-2) → -1 | MAX({"a"}) → 0 | PRODUCT(1.1,{1.1,2}) → 2.42
  SUMSQ(3,4) → 25 | SUMPRODUCT({1,2},{3,"x"}) → 3 | SUMPRODUCT({1,2},{3;4}) → #VALUE!
  COUNT(gaps,"1",#N/A) → 3 | COUNT(waiting) → #BUSY! | COUNTA(gaps) → 4 | COUNTBLANK(gaps) → 2
  COUNTIF({1,"1",2},1) → 2 | COUNTIF({"Apple","pear",1},"*P?e") → 1 | COUNTIF({"a*","ab"},"a~*") → 1 | COUNTIF(gaps,"") → 2
  COUNTIF(gaps,"=") → 1 | COUNTIF(gaps,"<>") → 4 | COUNTIF(gaps,"<>1") → 4 | COUNTIF({1,2,2},{1,2}) → {1,2}
  COUNTIF(waiting,1) → #BUSY! | COUNTIF({39448,1},">=2008-01-01") → 1 | COUNTIFS({1,2,3},">1",{"a","b","a"},"A") → 1
  SUMIF({1,2,3},">=2") → 5 | SUMIF({"a","b","a"},"a",{0.1,5,0.2}) → 0.3 | SUMIFS({1,2,4},{1,2,3},"<3") → 3
  AVERAGEIF({1,2,3},">5") → #DIV/0! | AVERAGEIFS({1,2,4},{1,2,3},"<3") → 1.5 | MINIFS({5,2,4},{1,0,1},1) → 4 | MAXIFS({5,9,4},{1,0,1},1) → 5
  ROUND(2.675,2) → 2.68 | ROUND(-1.475,2) → -1.48 | ROUND(626.3,-3) → 1000 | ROUND({1.5,2.5},0) → {2,3} | ROUNDUP(-3.14159,1) → -3.2
  ROUNDDOWN(31415.92654,-2) → 31400 | TRUNC(-8.9) → -8 | INT(-8.9) → -9 | INT(1/49*49) → 1 | ABS(-2) → 2 | SIGN(-0.1) → -1
  CEILING(-2.5,2) → -2 | CEILING(-2.5,-2) → -4 | CEILING(0.234,0.01) → 0.24 | CEILING(1,-1) → #NUM! | CEILING.MATH(-5.5,2,-1) → -6
  FLOOR(-2.5,-2) → -2 | FLOOR(1.58,0.1) → 1.5 | FLOOR(1,0) → #DIV/0! | FLOOR.MATH(-8.1,2) → -10 | MROUND(1.3,0.2) → 1.4 | MROUND(5,-2) → #NUM!
  EVEN(-1) → -2 | ODD(2) → 3 | ODD(-1) → -1 | ODD(0) → 1 | MOD(-3,2) → 1 | MOD(3,-2) → -1 | MOD(1,0.1) → 0
  QUOTIENT(-10,3) → -3 | QUOTIENT(1,0) → #DIV/0! | POWER(98.6,3.2) → ~2401077.222
  SQRT(16) → 4 | SQRT(-1) → #NUM! | SQRT(2)^2=2 → TRUE | EXP(1) → 2.71828182845905 | LN(86) → ~4.4543473 | LN(0) → #NUM! | LOG10(1000) → 3
  LOG(8,2) → 3 | LOG(8,0) → #NUM! | SIN(PI()/6) → 0.5 | COS(1.047) → ~0.5001711 | TAN(0.785) → ~0.99920 | ASIN(-0.5) → ~-0.523598776
  ACOS(-0.5) → ~2.094395102 | ATAN(1) → ~0.785398163 | ATAN2(-1,0) → ~3.14159 | SINH(1) → ~1.175201 | COSH(4) → ~27.308233
  TANH(0.5) → ~0.462117 | DEGREES(PI()) → 180 | RADIANS(270) → ~4.712389 | PI() → 3.14159265358979 | FACT(5.9) → 120 | FACT(171) → #NUM!
  COMBIN(200,2) → 19900 | COMBIN(1e15,5e14) → #NUM! | PERMUT(100,3) → 970200 | GCD(24,36) → 12 | LCM(24,36) → 72
  RAND()<1 → TRUE | RANDBETWEEN(2.5,3.5) → 3
  MEDIAN(1,2,3,4,5,6) → 3.5 | MODE(5,3,5,3) → 5 | MODE.SNGL(1,2) → #N/A | LARGE(${SCORES},3) → 5 | SMALL(${SCORES},0) → #NUM! | SMALL(${SCORES},2) → 3
  PERCENTILE({1,3,2,4},0.3) → 1.9 | PERCENTILE.INC({1,2},2) → #NUM! | PERCENTILE.EXC({1,2,3,6,6,6,7,8,9},0.25) → 2.5
  QUARTILE({1,2,4,7,8,9,10,12},1) → 3.5 | QUARTILE.INC({1,2},4) → 2 | QUARTILE.EXC({6,7,15,36,39,40,41,42,43,47,49},3) → 43
  RANK(3.5,{7,3.5,3.5,1,2},1) → 3 | RANK.EQ(2,{7,3.5,3.5,1,2}) → 4 | RANK.AVG(3.5,{7,3.5,3.5,1,2}) → 2.5 | RANK(9,{1,2}) → #N/A
  VAR(${STRENGTHS}) → ~754.27 | VAR.S(1) → #DIV/0! | VARP(${STRENGTHS}) → 678.84 | VAR.P(1,3) → 1
  STDEV(${STRENGTHS}) → ~27.46392 | STDEV.S(1,3,5) → 2 | STDEVP(${STRENGTHS}) → ~26.05456 | STDEV.P(1,3) → 1
  DEVSQ(4,5,8,7,11,4,3) → 48 | AVEDEV(4,5,6,7,5,4,3) → ~1.020408 | GEOMEAN(4,5,8,7,11,4,3) → ~5.476987 | HARMEAN(4,5,8,7,11,4,3) → ~5.028376
  SKEW(${SCORES}) → ~0.359543 | KURT(${SCORES}) → ~-0.151799637 | CORREL(${PAIRS}) → ~0.997054486
  PEARSON({9,7,5,3,1},{10,6,1,5,3}) → ~0.699379 | RSQ(${LINE}) → ~0.05795 | SLOPE(${LINE}) → ~0.305556
  COVARIANCE.P(${PAIRS}) → 5.2 | COVARIANCE.S({2,4,8},{5,11,12}) → ~9.666666667 | INTERCEPT({2,3,9,1,8},{6,5,11,7,5}) → ~0.0483871
  FORECAST(30,{6,7,9,15,21},{20,28,31,38,40}) → ~10.607253 | FORECAST.LINEAR(3,{2,"x",4},{1,9,2}) → 6 | STANDARDIZE(42,40,1.5) → ~1.333333
  NORM.DIST(42,40,1.5,TRUE) → ~0.9087888 | NORM.INV(0.908789,40,1.5) → ~42.000002 | NORM.S.DIST(1.333333,FALSE) → ~0.164010148
  NORMDIST(42,40,1.5,TRUE) → ~0.9087888 | NORMINV(0.908789,40,1.5) → ~42.000002 | COVAR(${PAIRS}) → 5.2
  NORMSDIST(1.333333) → ~0.908788726 | NORM.S.INV(0.908789) → ~1.3333347 | NORMSINV(1) → #NUM!
  PMT(0.08/12,10,10000) → ~-1037.03 | PV(0.08/12,240,500) → ~-59777.15 | FV(0.06/12,10,-200,-500,1) → ~2581.40
  NPER(0.01,-100,-1000,10000,1) → ~59.6738657 | RATE(48,-200,8000) → ~0.007701 | RATE(48,200,8000) → #NUM!
  IPMT(0.1,3,3,8000) → ~-292.45 | PPMT(0.08,10,10,200000) → ~-27598.05 | CUMIPMT(0.09/12,360,125000,13,24,0) → ~-11135.23
  CUMPRINC(0.09/12,360,125000,13,24,0) → ~-934.1071234 | NPV(0.1,-10000,{3000,4200},6800) → ~1188.44 | XNPV(0.09,${DATED}) → ~2086.65
  IRR({-70000,12000,15000,18000,21000,26000}) → ~0.08663 | IRR({-70000,12000,15000}) → ~-0.4435 | IRR({1,2}) → #NUM! | IRR({-100,110}) → 0.1
  XIRR(${DATED}) → ~0.3733625 | MIRR({-120000,39000,30000,21000,37000,46000},0.1,0.12) → ~0.126094
  RRI(96,10000,11000) → ~0.0009933 | PDURATION(0.025,2000,2200) → ~3.86 | EFFECT(0.0525,4) → ~0.0535427 | NOMINAL(0.053543,4) → ~0.05250032
  SLN(30000,7500,10) → 2250 | SYD(30000,7500,10,1) → ~4090.91 | DDB(2400,300,10,10) → ~22.12
  IF(1>2,1/0) → FALSE | IF(1,,2) → 0 | IF("x",1,2) → #VALUE! | IF({1,0},{"a","b"},"c") → {"a","c"} | IFS(0,1,2,3) → 3 | IFS(0,1) → #N/A
  IFERROR(1/{1,0},"-") → {1,"-"} | IFERROR(busy,1) → #BUSY! | IFNA(#N/A,1) → 1 | IFNA(1/0,1) → #DIV/0!
  SWITCH("B","a",1,"b",2) → 2 | SWITCH(9,1,2,"else") → "else" | SWITCH(9,1,2) → #N/A | CHOOSE(2.9,"a","b") → "b" | CHOOSE(3,1,2) → #VALUE!
  AND(gaps,TRUE) → TRUE | AND({"a"}) → #VALUE! | OR(0,{0,1}) → TRUE | XOR(1,1) → FALSE | NOT(0) → TRUE | TRUE() → TRUE | FALSE() → FALSE
  ISBLANK(gaps) → {FALSE;TRUE;FALSE;FALSE;FALSE} | ISNUMBER("1") → FALSE | ISTEXT("1") → TRUE | ISNONTEXT(empty) → TRUE | ISLOGICAL(1) → FALSE
  ISERROR(1/0) → TRUE | ISERROR(busy) → #BUSY! | ISERR(#N/A) → FALSE | ISNA(NA()) → TRUE | NA() → #N/A | ERROR.TYPE(1/0) → 2
  ISEVEN(2.5) → TRUE | ISODD(9007199254740993) → TRUE | N("7") → 0
  VLOOKUP(3,${TABLE},2,FALSE) → "b" | VLOOKUP(5,${TABLE},2) → "c" | VLOOKUP(5,${TABLE},2,) → #N/A | VLOOKUP(1,${TABLE},3) → #REF!
  HLOOKUP("B*",{"a","bc";1,2},2,0) → 2 | LOOKUP(4,${TABLE}) → "c" | LOOKUP(2,1/{1,1,0},{"a","b","c"}) → "b"
  XLOOKUP("b",{"a";"B"},{1,2;3,4}) → {3,4} | XLOOKUP(9,{1,2},{3,4},"none") → "none" | XLOOKUP(2,{5,3,1},{"a","b","c"},,1) → "b"
  XLOOKUP(1,{1,2},{3,4},1/0) → 3 | XLOOKUP(9,waiting,{3;4},0) → #BUSY! | XMATCH(1,{1,2,1},0,-1) → 3
  MATCH(39,{25,38,40,41}) → 2 | MATCH(39,{41,40,38},-1) → 2 | MATCH("1",{1},0) → #N/A | MATCH(9007199254740993,{9007199254740992,9007199254740993},0) → 2
  INDEX(${TABLE},4,2) → "d" | INDEX(${TABLE},0,1) → {1;3;3;7} | INDEX({5,6},2) → 6 | INDEX({5;6},3) → #REF! | ROWS(${TABLE}) → 4 | COLUMNS(${TABLE}) → 2
  LEN(1.50) → 3 | LEFT("Sale",2) → "Sa" | LEFT("a",-1) → #VALUE! | RIGHT("Sale",9) → "Sale" | MID("Fluid",2,0) → "" | MID("Fluid",2,2) → "lu"
  TRIM(" a  b ") → "a b" | PROPER("2-way éTÉ") → "2-Way Été" | REPT("ab",2) → "abab" | REPT("a",1e12) → #VALUE!
  SUBSTITUTE("1 234 5"," ","")+0 → 12345 | SUBSTITUTE("a.a.a",".","$&",2) → "a.a$&a" | FIND("m","Miriam") → 6 | FIND("z","a") → #VALUE!
  SEARCH("r?a*M","Miriam") → 3 | SEARCH("~?","a?") → 2 | SEARCH(REPT("*a",99)&"b",REPT("a",30000)) → #VALUE!
  TEXTBEFORE("a-b-c","-",-1) → "a-b" | TEXTAFTER("a-b-c","-") → "b-c" | CONCAT({1,2},"a") → "12a" | CONCATENATE({1,2},"a") → {"1a","2a"}
  TEXTJOIN("-",TRUE,gaps) → "1-x-3" | TEXT(1234.567,"$#,##0.00") → "$1,234.57" | TEXT(39448.5,"yyyy-mm-dd hh:mm") → "2008-01-01 12:00"
  FIXED(-1234.567,1) → "-1,234.6" | VALUE("$1,000") → 1000 | VALUE("x") → #VALUE! | NUMBERVALUE("2.500,27",",",".") → 2500.27
  CHAR(65) → "A" | UNICHAR(128512) → "😀" | CODE("A") → 65 | UNICODE("😀") → 128512 | T(1) → "" | LOWER("É") → "é" | UPPER("é") → "É"
  CLEAN(CHAR(9)&"a") → "a" | EXACT("a","A") → FALSE | REPLACE(2009,3,2,10) → "2010" | ROMAN(499) → "CDXCIX" | ARABIC("mcmxii") → 1912
  DEC2BIN(9,5) → "01001" | BIN2DEC(1111111111) → -1 | DEC2HEX(-54) → "FFFFFFFFCA" | HEX2DEC("A5") → 165
  DATE(2008,1,1) → 39448 | DATE(108,14,2) → 39846 | DATE(9999,13,1) → #NUM! | TIME(27,0,0) → 0.125 | DATEVALUE("2008-01-01 10:00") → 39448
  TIMEVALUE("2008-01-01 06:00") → 0.25 | TODAY()>46000 → TRUE | NOW()>46000 → TRUE | YEAR(39448) → 2008 | MONTH("2011-04-15") → 4
  DAY("2011-04-15") → 15 | HOUR("2026-03-08 02:30") → 2 | MINUTE("12:45:00") → 45 | SECOND("2026-03-08 16:48:18") → 18
  WEEKDAY("2008-02-14") → 5 | WEEKDAY("2008-02-14",3) → 3 | WEEKNUM("2012-03-09") → 10 | WEEKNUM("2012-03-09",2) → 11 | ISOWEEKNUM("2021-01-03") → 53
  EDATE("2008-01-31",1) → 39507 | EOMONTH("2008-01-01",-1) → 39447 | DAYS("2021-03-15","2021-02-01") → 42
  DATEDIF("2001-06-01","2002-08-15","YD") → 75 | DATEDIF("2001-06-02","2003-06-01","y") → 1 | DAYS360("2011-01-30","2011-12-31") → 330
  YEARFRAC("2012-01-01","2012-07-30") → ~0.58055556 | YEARFRAC("2012-01-01","2012-07-30",1) → ~0.57650273
  NETWORKDAYS("2012-10-01","2013-03-01") → 110 | NETWORKDAYS("2013-03-01","2012-10-01",{41235}) → -109
  WORKDAY("2008-10-01",151) → 39933 | WORKDAY("2008-10-01",151,{39778,39786,39834}) → 39938 | WORKDAY("2008-01-06",-1) → 39451
`);
