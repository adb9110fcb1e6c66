"""The works that a methods paragraph can cite."""

# By the words that cite each in a sentence.
WORKS = {
    "Abrahamson and Silva 1997": "Abrahamson NA, Silva WJ (1997). Empirical response spectral "
    "attenuation relations for shallow crustal earthquakes. Seismological Research Letters 68(1), "
    "94-127.",
    "Baker 2015": "Baker JW (2015). Efficient analytical fragility function fitting using dynamic "
    "structural analysis. Earthquake Spectra 31(1), 579-599.",
    "Chatzidaki and Vamvatsikos 2021": "Chatzidaki A, Vamvatsikos D (2021). Mixed probabilistic "
    "seismic demand models for fragility assessment. Bulletin of Earthquake Engineering. "
    "doi:10.1007/s10518-021-01163-4.",
    "FEMA 2009": "FEMA (2009). Quantification of building seismic performance factors. FEMA P695, "
    "Federal Emergency Management Agency, Washington, DC.",
    "Haselton et al. 2011": "Haselton CB, Baker JW, Liel AB, Deierlein GG (2011). Accounting for "
    "ground-motion spectral shape characteristics in structural collapse assessment through an "
    "adjustment for epsilon. Journal of Structural Engineering 137(3), 332-344.",
    "Ibarra et al. 2005": "Ibarra LF, Medina RA, Krawinkler H (2005). Hysteretic models that "
    "incorporate strength and stiffness deterioration. Earthquake Engineering and Structural "
    "Dynamics 34(12), 1489-1511.",
    "Iman and Conover 1982": "Iman RL, Conover WJ (1982). A distribution-free approach to inducing "
    "rank correlation among input variables. Communications in Statistics B11(3).",
    "McKenna 2011": "McKenna F (2011). OpenSees: a framework for earthquake engineering "
    "simulation. Computing in Science and Engineering 13(4), 58-66.",
    "Miano et al. 2017": "Miano A, Jalayer F, Prota A (2017). Considering structural modelling "
    "uncertainties using Bayesian cloud analysis. 6th ECCOMAS Thematic Conference on "
    "Computational Methods in Structural Dynamics and Earthquake Engineering (COMPDYN), Rhodes.",
    "Miano et al. 2019": "Miano A, Jalayer F, Ebrahimian H, Prota A (2019). Nonlinear dynamic "
    "analysis procedure with limited number of analyses and scaling. "
    "doi:10.7712/120119.6972.19723.",
    "Nasrollahzadeh et al. 2022": "Nasrollahzadeh K, Hariri-Ardebili MA, Kiani H, Mahdavi G "
    "(2022). An integrated sensitivity and uncertainty quantification of fragility functions in "
    "RC frames. Sustainability 14, 13082. doi:10.3390/su142013082.",
    "Setzler and Sezen 2008": "Setzler EJ, Sezen H (2008). Model for the lateral behavior of "
    "reinforced concrete columns including shear deformations. Earthquake Spectra 24(2), 493-511.",
    "Ugurhan et al. 2013": "Ugurhan B, Baker JW, Deierlein GG (2013). Incorporating model "
    "uncertainty in collapse reliability assessment of buildings.",
    "Vamvatsikos and Cornell 2002": "Vamvatsikos D, Cornell CA (2002). Incremental dynamic "
    "analysis. Earthquake Engineering and Structural Dynamics 31(3), 491-514.",
    "Vamvatsikos and Cornell 2004": "Vamvatsikos D, Cornell CA (2004). Applied incremental dynamic "
    "analysis. Earthquake Spectra 20(2), 523-553.",
    "Vamvatsikos and Cornell 2006": "Vamvatsikos D, Cornell CA (2006). Direct estimation of the "
    "seismic demand and capacity of oscillators with multi-linear static pushovers through IDA. "
    "Earthquake Engineering and Structural Dynamics 35, 1097-1117.",
}


def cited_in(text: str) -> list[str]:
    return [work for words, work in WORKS.items() if words in text.replace("(", "")]
