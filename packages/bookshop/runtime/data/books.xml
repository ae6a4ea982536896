<?xml version="1.0" encoding="UTF-8"?>
<StrolchModel>
  <Resource Id="pride-and-prejudice" Name="Pride and Prejudice" Type="Book">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="description" Name="Description" Type="String" Value="Jane Austen, 1813. Elizabeth Bennet misjudges a proud man, and he her."/>
      <Parameter Id="quantity" Name="Copies in stock" Type="Integer" Value="3"/>
    </ParameterBag>
  </Resource>
  <Resource Id="emma" Name="Emma" Type="Book">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="description" Name="Description" Type="String" Value="Jane Austen, 1815. A matchmaker is wrong about every heart in the village, her own included."/>
      <Parameter Id="quantity" Name="Copies in stock" Type="Integer" Value="10"/>
    </ParameterBag>
  </Resource>
  <Resource Id="frankenstein" Name="Frankenstein" Type="Book">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="description" Name="Description" Type="String" Value="Mary Shelley, 1818. A student builds a living being and runs away from it."/>
      <Parameter Id="quantity" Name="Copies in stock" Type="Integer" Value="17"/>
    </ParameterBag>
  </Resource>
  <Resource Id="jane-eyre" Name="Jane Eyre" Type="Book">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="description" Name="Description" Type="String" Value="Charlotte Brontë, 1847. A governess learns what her employer keeps upstairs."/>
      <Parameter Id="quantity" Name="Copies in stock" Type="Integer" Value="6"/>
    </ParameterBag>
  </Resource>
  <Resource Id="wuthering-heights" Name="Wuthering Heights" Type="Book">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="description" Name="Description" Type="String" Value="Emily Brontë, 1847. Love and revenge ruin two houses on the moors."/>
      <Parameter Id="quantity" Name="Copies in stock" Type="Integer" Value="13"/>
    </ParameterBag>
  </Resource>
  <Resource Id="moby-dick" Name="Moby-Dick" Type="Book">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="description" Name="Description" Type="String" Value="Herman Melville, 1851. A captain hunts one white whale across the sea."/>
      <Parameter Id="quantity" Name="Copies in stock" Type="Integer" Value="20"/>
    </ParameterBag>
  </Resource>
  <Resource Id="walden" Name="Walden" Type="Book">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="description" Name="Description" Type="String" Value="Henry David Thoreau, 1854. Two years in a cabin by a pond, with the accounts."/>
      <Parameter Id="quantity" Name="Copies in stock" Type="Integer" Value="9"/>
    </ParameterBag>
  </Resource>
  <Resource Id="madame-bovary" Name="Madame Bovary" Type="Book">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="description" Name="Description" Type="String" Value="Gustave Flaubert, 1857. A country doctor's wife wants the life that she has read about."/>
      <Parameter Id="quantity" Name="Copies in stock" Type="Integer" Value="16"/>
    </ParameterBag>
  </Resource>
  <Resource Id="tale-of-two-cities" Name="A Tale of Two Cities" Type="Book">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="description" Name="Description" Type="String" Value="Charles Dickens, 1859. London and Paris, before and during the revolution."/>
      <Parameter Id="quantity" Name="Copies in stock" Type="Integer" Value="5"/>
    </ParameterBag>
  </Resource>
  <Resource Id="great-expectations" Name="Great Expectations" Type="Book">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="description" Name="Description" Type="String" Value="Charles Dickens, 1861. An orphan comes into money and mistakes where it is from."/>
      <Parameter Id="quantity" Name="Copies in stock" Type="Integer" Value="12"/>
    </ParameterBag>
  </Resource>
  <Resource Id="les-miserables" Name="Les Misérables" Type="Book">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="description" Name="Description" Type="String" Value="Victor Hugo, 1862. A former convict tries to do good with a policeman at his heels."/>
      <Parameter Id="quantity" Name="Copies in stock" Type="Integer" Value="19"/>
    </ParameterBag>
  </Resource>
  <Resource Id="alices-adventures-in-wonderland" Name="Alice's Adventures in Wonderland" Type="Book">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="description" Name="Description" Type="String" Value="Lewis Carroll, 1865. A girl follows a rabbit into a land of bad logic."/>
      <Parameter Id="quantity" Name="Copies in stock" Type="Integer" Value="8"/>
    </ParameterBag>
  </Resource>
  <Resource Id="crime-and-punishment" Name="Crime and Punishment" Type="Book">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="description" Name="Description" Type="String" Value="Fyodor Dostoevsky, 1866. A student kills for a theory and cannot live with it."/>
      <Parameter Id="quantity" Name="Copies in stock" Type="Integer" Value="15"/>
    </ParameterBag>
  </Resource>
  <Resource Id="little-women" Name="Little Women" Type="Book">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="description" Name="Description" Type="String" Value="Louisa May Alcott, 1868. Four sisters grow up while their father is away at war."/>
      <Parameter Id="quantity" Name="Copies in stock" Type="Integer" Value="4"/>
    </ParameterBag>
  </Resource>
  <Resource Id="war-and-peace" Name="War and Peace" Type="Book">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="description" Name="Description" Type="String" Value="Leo Tolstoy, 1869. Russian families live through Napoleon's invasion."/>
      <Parameter Id="quantity" Name="Copies in stock" Type="Integer" Value="11"/>
    </ParameterBag>
  </Resource>
  <Resource Id="twenty-thousand-leagues-under-the-sea" Name="Twenty Thousand Leagues Under the Sea" Type="Book">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="description" Name="Description" Type="String" Value="Jules Verne, 1870. Three captives tour the oceans in Captain Nemo's submarine."/>
      <Parameter Id="quantity" Name="Copies in stock" Type="Integer" Value="18"/>
    </ParameterBag>
  </Resource>
  <Resource Id="middlemarch" Name="Middlemarch" Type="Book">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="description" Name="Description" Type="String" Value="George Eliot, 1872. Ideals meet marriage and money in a provincial town."/>
      <Parameter Id="quantity" Name="Copies in stock" Type="Integer" Value="7"/>
    </ParameterBag>
  </Resource>
  <Resource Id="around-the-world-in-eighty-days" Name="Around the World in Eighty Days" Type="Book">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="description" Name="Description" Type="String" Value="Jules Verne, 1872. A punctual gentleman travels by rail and sea for a wager."/>
      <Parameter Id="quantity" Name="Copies in stock" Type="Integer" Value="14"/>
    </ParameterBag>
  </Resource>
  <Resource Id="anna-karenina" Name="Anna Karenina" Type="Book">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="description" Name="Description" Type="String" Value="Leo Tolstoy, 1878. A married woman gives up her place in society for love."/>
      <Parameter Id="quantity" Name="Copies in stock" Type="Integer" Value="3"/>
    </ParameterBag>
  </Resource>
  <Resource Id="heidi" Name="Heidi" Type="Book">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="description" Name="Description" Type="String" Value="Johanna Spyri, 1880. An orphan is sent up a Swiss mountain to her grandfather."/>
      <Parameter Id="quantity" Name="Copies in stock" Type="Integer" Value="10"/>
    </ParameterBag>
  </Resource>
  <Resource Id="treasure-island" Name="Treasure Island" Type="Book">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="description" Name="Description" Type="String" Value="Robert Louis Stevenson, 1883. A boy goes to sea with a map and a crew of pirates."/>
      <Parameter Id="quantity" Name="Copies in stock" Type="Integer" Value="17"/>
    </ParameterBag>
  </Resource>
  <Resource Id="adventures-of-huckleberry-finn" Name="Adventures of Huckleberry Finn" Type="Book">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="description" Name="Description" Type="String" Value="Mark Twain, 1884. A boy and a man fleeing slavery raft down the Mississippi."/>
      <Parameter Id="quantity" Name="Copies in stock" Type="Integer" Value="6"/>
    </ParameterBag>
  </Resource>
  <Resource Id="three-men-in-a-boat" Name="Three Men in a Boat" Type="Book">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="description" Name="Description" Type="String" Value="Jerome K. Jerome, 1889. A river holiday goes wrong at every lock."/>
      <Parameter Id="quantity" Name="Copies in stock" Type="Integer" Value="13"/>
    </ParameterBag>
  </Resource>
  <Resource Id="picture-of-dorian-gray" Name="The Picture of Dorian Gray" Type="Book">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="description" Name="Description" Type="String" Value="Oscar Wilde, 1890. A portrait ages in place of its sitter."/>
      <Parameter Id="quantity" Name="Copies in stock" Type="Integer" Value="20"/>
    </ParameterBag>
  </Resource>
  <Resource Id="adventures-of-sherlock-holmes" Name="The Adventures of Sherlock Holmes" Type="Book">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="description" Name="Description" Type="String" Value="Arthur Conan Doyle, 1892. Twelve cases for the detective of Baker Street."/>
      <Parameter Id="quantity" Name="Copies in stock" Type="Integer" Value="9"/>
    </ParameterBag>
  </Resource>
  <Resource Id="jungle-book" Name="The Jungle Book" Type="Book">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="description" Name="Description" Type="String" Value="Rudyard Kipling, 1894. Stories of animals, and of a boy raised by wolves."/>
      <Parameter Id="quantity" Name="Copies in stock" Type="Integer" Value="16"/>
    </ParameterBag>
  </Resource>
  <Resource Id="time-machine" Name="The Time Machine" Type="Book">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="description" Name="Description" Type="String" Value="H. G. Wells, 1895. An inventor visits the far future and finds two kinds of people."/>
      <Parameter Id="quantity" Name="Copies in stock" Type="Integer" Value="5"/>
    </ParameterBag>
  </Resource>
  <Resource Id="dracula" Name="Dracula" Type="Book">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="description" Name="Description" Type="String" Value="Bram Stoker, 1897. A count moves to England, as told in letters and diaries."/>
      <Parameter Id="quantity" Name="Copies in stock" Type="Integer" Value="12"/>
    </ParameterBag>
  </Resource>
  <Resource Id="heart-of-darkness" Name="Heart of Darkness" Type="Book">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="description" Name="Description" Type="String" Value="Joseph Conrad, 1899. A steamer goes up a river to fetch an ivory trader."/>
      <Parameter Id="quantity" Name="Copies in stock" Type="Integer" Value="19"/>
    </ParameterBag>
  </Resource>
  <Resource Id="wonderful-wizard-of-oz" Name="The Wonderful Wizard of Oz" Type="Book">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="description" Name="Description" Type="String" Value="L. Frank Baum, 1900. A storm carries a girl from Kansas to a road of yellow brick."/>
      <Parameter Id="quantity" Name="Copies in stock" Type="Integer" Value="8"/>
    </ParameterBag>
  </Resource>
  <Resource Id="call-of-the-wild" Name="The Call of the Wild" Type="Book">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="description" Name="Description" Type="String" Value="Jack London, 1903. A stolen dog learns to pull a sled in the Yukon."/>
      <Parameter Id="quantity" Name="Copies in stock" Type="Integer" Value="15"/>
    </ParameterBag>
  </Resource>
  <Resource Id="wind-in-the-willows" Name="The Wind in the Willows" Type="Book">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="description" Name="Description" Type="String" Value="Kenneth Grahame, 1908. Mole, Rat and Badger try to keep Toad away from motor cars."/>
      <Parameter Id="quantity" Name="Copies in stock" Type="Integer" Value="4"/>
    </ParameterBag>
  </Resource>
  <Resource Id="anne-of-green-gables" Name="Anne of Green Gables" Type="Book">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="description" Name="Description" Type="String" Value="L. M. Montgomery, 1908. A farm that sent for a boy gets a talkative girl."/>
      <Parameter Id="quantity" Name="Copies in stock" Type="Integer" Value="11"/>
    </ParameterBag>
  </Resource>
  <Resource Id="secret-garden" Name="The Secret Garden" Type="Book">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="description" Name="Description" Type="String" Value="Frances Hodgson Burnett, 1911. A sour child finds the key to a locked garden."/>
      <Parameter Id="quantity" Name="Copies in stock" Type="Integer" Value="18"/>
    </ParameterBag>
  </Resource>
  <Resource Id="metamorphosis" Name="The Metamorphosis" Type="Book">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="description" Name="Description" Type="String" Value="Franz Kafka, 1915. A salesman wakes as an insect and worries about his train."/>
      <Parameter Id="quantity" Name="Copies in stock" Type="Integer" Value="7"/>
    </ParameterBag>
  </Resource>
  <Resource Id="don-quixote" Name="Don Quixote" Type="Book">
    <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
      <Parameter Id="description" Name="Description" Type="String" Value="Miguel de Cervantes, 1605. A reader of romances rides out as a knight."/>
      <Parameter Id="quantity" Name="Copies in stock" Type="Integer" Value="14"/>
    </ParameterBag>
  </Resource>
</StrolchModel>
