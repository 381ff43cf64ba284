~Version ---------------------------------------------------
VERS.   2.0 : CWLS log ASCII Standard -VERSION 2.0
WRAP.    NO : One line per depth step
DLM . SPACE : Column Data Section Delimiter
~Well ------------------------------------------------------
STRT.m            50.00000 : START DEPTH
STOP.m           950.00000 : STOP DEPTH
STEP.m           100.00000 : STEP
NULL.              -999.25 : NULL VALUE
COMP.                      : COMPANY
WELL. SYNTHETIC ten_layers : WELL
FLD .                      : FIELD
LOC .                      : LOCATION
PROV.                      : PROVINCE
CNTY.                      : COUNTY
STAT.                      : STATE
CTRY.                      : COUNTRY
SRVC.                      : SERVICE COMPANY
DATE.                      : DATE
UWI .                      : UNIQUE WELL ID
API .                      : API NUMBER
~Curve Information -----------------------------------------
DEPT.m      : 
VP  .km/s   : 
VS  .km/s   : 
RHOB.kg/m3  : 
~Params ----------------------------------------------------
~Other -----------------------------------------------------
Synthetic, not a real well. The ten-layer model of Dalton and Kaderali, at constant density.
~ASCII -----------------------------------------------------
50.0000 3.2500 1.4200 2400.0000
150.0000 4.5300 2.1100 2400.0000
250.0000 5.5800 1.7000 2400.0000
350.0000 3.8500 1.6200 2400.0000
450.0000 5.6700 1.7100 2400.0000
550.0000 4.0000 1.6000 2400.0000
650.0000 4.0500 2.5200 2400.0000
750.0000 4.2500 2.0800 2400.0000
850.0000 5.6100 2.8300 2400.0000
950.0000 4.1600 1.9400 2400.0000
