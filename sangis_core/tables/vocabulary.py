"""The words of field names in Portuguese, English and Spanish, under the English word that stands for them.

Accents are left out. A word may stand under several meanings. Any start of a word of four letters or more
counts as that word, as do its consonants, so only shorter abbreviations are listed.
"""

MEANINGS = {
    # What is measured
    "level": "cota cotas nivel elevation elevacao elevacion elev el z altitude altitud lvl lev lv "
    "rl niv ele elv ortometrica orthometric",
    "depth": "profundidade profundidad prf pf dep dpt dpth h",
    "head": "altura height alt man h hm hman hmt amt adt tdh ht carga manometrica pressao presion pressure",
    "diameter": "diametro dia dn d di dm dmt bitola calibre size bore dnom",
    "flow": "vazao vazoes caudal gasto q vaz discharge descarga flowrate capacity capacidade inflow",
    "length": "comprimento extensao longitud len leng lng ext l",
    "distance": "distancia dist",
    "chainage": "progressiva progresiva abscisa abscissa cadenamiento pk sta",
    "stake": "estaca estacas estaqueamento est",
    "slope": "declividade declive pendiente gradient inclinacao dec slp grade",
    "manning": "mannings n",
    "roughness": "rugosidade rugosidad",
    "cover": "recobrimento cobrimento recubrimiento tapada rec",
    "offset": "",
    "efficiency": "rendimento rendimiento eficiencia eta eff ef",
    "npsh": "npshr npshreq anpa",
    "speed": "rotacao rotacoes rotation rpm velocidad velocidade",
    "width": "largura ancho",
    "people": "populacao poblacion population pop pob habitantes hab moradores pessoas personas residents",
    "homes": "households domicilios dom economias viviendas hogares casas dwellings ligacoes",
    "material": "mat matrl matl matcat",
    "shape": "forma formato secao seccao seccion section xsection shp",
    "type": "tipo tp kind funcao",
    "status": "situacao situacion estado state lifecycle servstat",
    "name": "id nome nombre label rotulo etiqueta codigo code cod cd identificador identificacao numero num "
    "number ref facilityid assetid unitid",
    "model": "modelo",
    "x": "e este leste east easting",
    "y": "n norte north northing",
    # Of what
    "ground": "terreno ter tn nt tnat natural terrain surface superficie grd gnd grnd gl rasante ct ngl",
    "rim": "tampa tampao tapa brocal",
    "lid": "tp",
    "top": "topo superior sup",
    "invert": "fundo fondo fun fd fdo fnd inv il batea solera radier plantilla bottom inferior inf cf "
    "gi cgi git "
    "flowline",
    "crown": "clave cgs lomo obvert soffit gs",
    "axis": "eixo eje centerline centreline",
    "sill": "soleira",
    "pipe": "tubo tub tubulacao tuberia coletor colector col cc collector conduto conducto conduit rede red "
    "trecho tramo arc link sewer main linha line recalque adutora esgoto",
    "manhole": "pv pvs poco pozo visita no nos nodo nudo node nd mh smh junction camara buzon caixa "
    "structure "
    "singularidade",
    "pump": "bomba curve curva",
    "station": "estacao estacion elevatoria eee eeb eeeb ebar",
    "water": "agua na lamina hgl piezometrica",
    "motor": "",
    "power": "potencia pot bhp",
    "shaft": "absorvida consumida absorbida absorbed",
    # Where and when
    "up": "upstream upstr ups us montante mon mnt arriba upper",
    "down": "downstream downstr dn dwn ds jusante juzante jus j abajo lower",
    "start": "st inicial inicio initial ini i from begin origem origen",
    "end": "final fim fin f stop to destino",
    "in": "entrada inlet",
    "out": "saida salida outlet",
    # Which one
    "nominal": "nom comercial",
    "inner": "interno interna interior internal inside int",
    "outer": "externo externa exterior external outside ext",
    "point": "pontual puntual concentrada concentrado localizada singular",
    "pointflow": "qc qconc qpont",
    "cumulative": "acumulada acumulado accumulated acc ac cum",
    "partial": "parcial incremental",
    "fraction": "fracao fracionaria complemento intermediaria",
    "whole": "inteira inteiro",
    "total": "dynamic dinamica tot",
    "required": "requerido requerida necessario req r",
    "available": "disponivel disponible disp npshd npsha",
    "least": "minimo minima minimum min",
    "most": "maximo maxima maximum max",
    "hydraulic": "hidraulico hidraulica",
    "existing": "existente",
    # Nothing
    "": "de do da dos das del of the em en a aguas valor value val vl nu nr tx geratriz generatriz projeto "
    "proj adotado adotada adopted design rate coeficiente coef sys s ds "
    "por per stream cross san sanitary asset coord coordenada life cycle insertion",
}
