<?xml version="1.0" encoding="UTF-8"?>
<collection xmlns="http://www.loc.gov/MARC21/slim">
  <record type="Authority">
    <leader>00000nz  a2200000nc 4500</leader>
    <controlfield tag="001">1999900057</controlfield>
    <controlfield tag="003">DE-101</controlfield>
    <controlfield tag="005">20260112101500.0</controlfield>
    <controlfield tag="008">190305n||azznnbabn           | ana    |c</controlfield>
    <datafield tag="024" ind1="7" ind2=" ">
      <subfield code="a">1999900057</subfield>
      <subfield code="0">http://d-nb.info/gnd/1999900057</subfield>
      <subfield code="2">gnd</subfield>
    </datafield>
    <datafield tag="035" ind1=" " ind2=" ">
      <subfield code="a">(DE-101)1999900057</subfield>
    </datafield>
    <datafield tag="035" ind1=" " ind2=" ">
      <subfield code="a">(DE-588)1999900057</subfield>
    </datafield>
    <datafield tag="035" ind1=" " ind2=" ">
      <subfield code="z">(DE-588)1999900081</subfield>
    </datafield>
    <datafield tag="040" ind1=" " ind2=" ">
      <subfield code="a">DE-101</subfield>
      <subfield code="c">DE-101</subfield>
      <subfield code="9">r:DE-101</subfield>
      <subfield code="b">ger</subfield>
      <subfield code="d">1250</subfield>
    </datafield>
    <datafield tag="042" ind1=" " ind2=" ">
      <subfield code="a">gnd1</subfield>
    </datafield>
    <datafield tag="065" ind1=" " ind2=" ">
      <subfield code="a">12.3</subfield>
      <subfield code="2">sswd</subfield>
    </datafield>
    <datafield tag="065" ind1=" " ind2=" ">
      <subfield code="a">12.2a</subfield>
      <subfield code="2">sswd</subfield>
    </datafield>
    <datafield tag="075" ind1=" " ind2=" ">
      <subfield code="b">s</subfield>
      <subfield code="2">gndgen</subfield>
    </datafield>
    <datafield tag="075" ind1=" " ind2=" ">
      <subfield code="b">saz</subfield>
      <subfield code="2">gndspec</subfield>
    </datafield>
    <datafield tag="079" ind1=" " ind2=" ">
      <subfield code="a">g</subfield>
      <subfield code="q">s</subfield>
    </datafield>
    <datafield tag="083" ind1="0" ind2="4">
      <subfield code="a">808.81936</subfield>
      <subfield code="9">d:2</subfield>
      <subfield code="9">t:2019-03-05</subfield>
      <subfield code="2">23/ger</subfield>
    </datafield>
    <datafield tag="150" ind1=" " ind2=" ">
      <subfield code="a">Moorlyrik</subfield>
    </datafield>
    <datafield tag="450" ind1=" " ind2=" ">
      <subfield code="a">Moorgedicht</subfield>
    </datafield>
    <datafield tag="450" ind1=" " ind2=" ">
      <subfield code="a">Moorpoesie</subfield>
    </datafield>
    <datafield tag="670" ind1=" " ind2=" ">
      <subfield code="a">Sachwörterbuch der Beispiele</subfield>
    </datafield>
    <datafield tag="680" ind1=" " ind2=" ">
      <subfield code="a">Auch für Lieder; Hefte kosteten 1 US$</subfield>
    </datafield>
    <datafield tag="750" ind1=" " ind2="7">
      <subfield code="0">https://example.org/terms/17</subfield>
      <subfield code="a">Bog poetry</subfield>
      <subfield code="2">example</subfield>
    </datafield>
  </record>
  <record type="Authority">
    <leader>00000xz  a2200000nc 4500</leader>
    <controlfield tag="001">1999900081</controlfield>
    <controlfield tag="003">DE-101</controlfield>
    <controlfield tag="005">20260112101500.0</controlfield>
    <controlfield tag="008">190308n||aznnnbabn           | ana    |c</controlfield>
    <datafield tag="024" ind1="7" ind2=" ">
      <subfield code="a">1999900081</subfield>
      <subfield code="0">http://d-nb.info/gnd/1999900081</subfield>
      <subfield code="2">gnd</subfield>
    </datafield>
    <datafield tag="035" ind1=" " ind2=" ">
      <subfield code="a">(DE-101)1999900081</subfield>
    </datafield>
    <datafield tag="035" ind1=" " ind2=" ">
      <subfield code="a">(DE-588)1999900081</subfield>
    </datafield>
    <datafield tag="040" ind1=" " ind2=" ">
      <subfield code="b">ger</subfield>
      <subfield code="d">1250</subfield>
    </datafield>
    <datafield tag="042" ind1=" " ind2=" ">
      <subfield code="a">gnd1</subfield>
    </datafield>
    <datafield tag="075" ind1=" " ind2=" ">
      <subfield code="b">s</subfield>
      <subfield code="2">gndgen</subfield>
    </datafield>
    <datafield tag="079" ind1=" " ind2=" ">
      <subfield code="a">g</subfield>
    </datafield>
    <datafield tag="682" ind1=" " ind2=" ">
      <subfield code="i">Umlenkung</subfield>
      <subfield code="0">(DE-101)1999900057</subfield>
      <subfield code="0">(DE-588)1999900057</subfield>
      <subfield code="0">https://d-nb.info/gnd/1999900057</subfield>
      <subfield code="a">Moorlyrik</subfield>
    </datafield>
  </record>
  <record type="Authority">
    <leader>00000dz  a2200000oc 4500</leader>
    <controlfield tag="001">199990009X</controlfield>
    <controlfield tag="003">DE-101</controlfield>
    <controlfield tag="005">20260113080000.0</controlfield>
    <controlfield tag="008">190309n||aznnnabbn           | aba    |c</controlfield>
    <datafield tag="024" ind1="7" ind2=" ">
      <subfield code="a">199990009X</subfield>
      <subfield code="0">http://d-nb.info/gnd/199990009X</subfield>
      <subfield code="2">gnd</subfield>
    </datafield>
    <datafield tag="035" ind1=" " ind2=" ">
      <subfield code="a">(DE-101)199990009X</subfield>
    </datafield>
    <datafield tag="035" ind1=" " ind2=" ">
      <subfield code="a">(DE-588)199990009X</subfield>
    </datafield>
    <datafield tag="040" ind1=" " ind2=" ">
      <subfield code="b">ger</subfield>
      <subfield code="d">1250</subfield>
    </datafield>
    <datafield tag="042" ind1=" " ind2=" ">
      <subfield code="a">gnd3</subfield>
    </datafield>
    <datafield tag="075" ind1=" " ind2=" ">
      <subfield code="b">n</subfield>
      <subfield code="2">gndgen</subfield>
    </datafield>
    <datafield tag="079" ind1=" " ind2=" ">
      <subfield code="a">g</subfield>
    </datafield>
    <datafield tag="682" ind1=" " ind2=" ">
      <subfield code="i">Loeschung</subfield>
    </datafield>
  </record>
  <record type="Authority">
    <leader>00000nz  a2200000nc 4500</leader>
    <controlfield tag="001">1999900138</controlfield>
    <controlfield tag="003">DE-101</controlfield>
    <controlfield tag="005">20260114114500.0</controlfield>
    <controlfield tag="008">260114n||azznnbabn           | ana    |c</controlfield>
    <datafield tag="024" ind1="7" ind2=" ">
      <subfield code="a">1999900138</subfield>
      <subfield code="0">http://d-nb.info/gnd/1999900138</subfield>
      <subfield code="2">gnd</subfield>
    </datafield>
    <datafield tag="035" ind1=" " ind2=" ">
      <subfield code="a">(DE-101)1999900138</subfield>
    </datafield>
    <datafield tag="035" ind1=" " ind2=" ">
      <subfield code="a">(DE-588)1999900138</subfield>
    </datafield>
    <datafield tag="040" ind1=" " ind2=" ">
      <subfield code="a">DE-101</subfield>
      <subfield code="c">DE-101</subfield>
      <subfield code="9">r:DE-101</subfield>
      <subfield code="b">ger</subfield>
      <subfield code="d">1250</subfield>
    </datafield>
    <datafield tag="042" ind1=" " ind2=" ">
      <subfield code="a">gnd1</subfield>
    </datafield>
    <datafield tag="065" ind1=" " ind2=" ">
      <subfield code="a">12.3</subfield>
      <subfield code="2">sswd</subfield>
    </datafield>
    <datafield tag="075" ind1=" " ind2=" ">
      <subfield code="b">s</subfield>
      <subfield code="2">gndgen</subfield>
    </datafield>
    <datafield tag="075" ind1=" " ind2=" ">
      <subfield code="b">saz</subfield>
      <subfield code="2">gndspec</subfield>
    </datafield>
    <datafield tag="079" ind1=" " ind2=" ">
      <subfield code="a">g</subfield>
      <subfield code="q">s</subfield>
    </datafield>
    <datafield tag="150" ind1=" " ind2=" ">
      <subfield code="a">Torfstecherlied</subfield>
    </datafield>
    <datafield tag="550" ind1=" " ind2=" ">
      <subfield code="0">(DE-101)1999900057</subfield>
      <subfield code="0">(DE-588)1999900057</subfield>
      <subfield code="0">https://d-nb.info/gnd/1999900057</subfield>
      <subfield code="a">Moorlyrik</subfield>
      <subfield code="4">obge</subfield>
      <subfield code="4">https://d-nb.info/standards/elementset/gnd#broaderTermGeneric</subfield>
      <subfield code="w">r</subfield>
      <subfield code="i">Oberbegriff generisch</subfield>
    </datafield>
    <datafield tag="670" ind1=" " ind2=" ">
      <subfield code="a">Sachwörterbuch der Beispiele</subfield>
    </datafield>
  </record>
</collection>
